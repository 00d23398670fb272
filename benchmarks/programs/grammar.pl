% A grammar of English of over 400 clauses, with agreement, relative clauses, questions and gaps.
% It finds every parse of each sentence, and checks that each tree spells the sentence again.

round :-
    forall(example(Text, Parses), has_parses(Text, Parses)).

has_parses(Words, Count) :-
    findall(Tree, phrase(utterance(Tree), Words), Trees),
    length(Trees, Count),
    forall(member(Tree, Trees), phrase(leaves(Tree), Words)).

leaves(w(Word)) --> !, [Word].
leaves(Tree) --> { Tree =.. [_|Parts] }, all_leaves(Parts).

all_leaves([]) --> [].
all_leaves([Tree|Trees]) --> leaves(Tree), all_leaves(Trees).

% Sentences. A gap is a noun phrase that a question or a relative clause has moved away.

utterance(statement(S)) --> sentence(S).
utterance(question(Q)) --> question(Q).
utterance(command(VP)) --> verb_phrase(base, _, nogap, VP).
utterance(command(w(please), VP)) --> [please], verb_phrase(base, _, nogap, VP).

sentence(S) --> simple(nogap, S).
sentence(joined(A, w(C), B)) --> simple(nogap, A), [C], { conjunction(C) }, sentence(B).
sentence(because(A, w(C), B)) --> simple(nogap, A), [C], { subordinator(C) }, sentence(B).
sentence(since(w(C), A, B)) --> [C], { subordinator(C) }, simple(nogap, A), simple(nogap, B).
sentence(fronted(PP, S)) --> preposition_phrase(nogap, PP), simple(nogap, S).

simple(Gap, s(NP, VP)) --> noun_phrase(Number, subject, nogap, NP), verb_phrase(finite, Number, Gap, VP).
simple(Gap, there(w(there), w(Be), NP)) -->
    [there, Be], { copula(Be, finite, Number) }, noun_phrase(Number, object, Gap, NP).

question(whether(Q)) --> inverted(nogap, Q).
question(who(W, VP)) --> asking(Number, W), verb_phrase(finite, Number, nogap, VP).
question(whom(W, Q)) --> asking(_, W), inverted(gap, Q).
question(how(w(W), Q)) --> [W], { question_adverb(W) }, inverted(nogap, Q).

asking(singular, w(who)) --> [who].
asking(singular, w(what)) --> [what].
asking(Number, which(w(which), N)) --> [which], nominal(Number, N).
asking(plural, many(w(how), w(many), N)) --> [how, many], nominal(plural, N).

inverted(Gap, inverted(w(Aux), NP, VP)) -->
    [Aux], { auxiliary(Aux, finite, Number, Form) },
    noun_phrase(Number, subject, nogap, NP), verb_phrase(Form, _, Gap, VP).
inverted(Gap, is_it(w(Be), NP, C)) -->
    [Be], { copula(Be, finite, Number) }, noun_phrase(Number, subject, nogap, NP), predicative(Gap, C).

% Noun phrases

noun_phrase(_, _, gap, gap) --> [].
noun_phrase(Number, Case, nogap, NP) --> plain_phrase(Number, Case, NP).
noun_phrase(plural, Case, nogap, both(A, w(and), B)) -->
    plain_phrase(_, Case, A), [and], noun_phrase(_, Case, nogap, B).

plain_phrase(Number, Case, w(Word)) --> [Word], { pronoun(Word, Number, Case) }.
plain_phrase(singular, _, w(Word)) --> [Word], { proper(Word) }.
plain_phrase(Number, _, np(D, N)) --> determiner(Number, D), nominal(Number, N).
plain_phrase(plural, _, bare(N)) --> nominal(plural, N).

nominal(Number, n(As, N, Ms)) --> adjectives(As), noun(Number, N), modifiers(Number, Ms).

adjectives(none) --> [].
adjectives(and(A, As)) --> adjective_phrase(A), adjectives(As).

adjective_phrase(w(Word)) --> [Word], { adjective(Word) }.
adjective_phrase(so(w(Word), A)) --> [Word], { intensifier(Word) }, adjective_phrase(A).

modifiers(_, none) --> [].
modifiers(Number, and(PP, Ms)) --> preposition_phrase(nogap, PP), modifiers(Number, Ms).
modifiers(Number, R) --> relative(Number, R).

relative(Number, who(w(W), VP)) --> [W], { relative_pronoun(W) }, verb_phrase(finite, Number, nogap, VP).
relative(_, whom(w(W), S)) --> [W], { relative_pronoun(W) }, simple(gap, S).
relative(_, whose(w(whose), N, VP)) --> [whose], noun(Number, N), verb_phrase(finite, Number, nogap, VP).
relative(_, doing(VP)) --> lexical(progressive, _, nogap, VP).

preposition_phrase(Gap, pp(w(P), NP)) --> [P], { preposition(P) }, noun_phrase(_, object, Gap, NP).

noun(singular, w(Word)) --> [Word], { noun_forms(Word, _) }.
noun(plural, w(Word)) --> [Word], { noun_forms(_, Word) }.

% Verb phrases

verb_phrase(Form, Number, Gap, vp(V, As)) --> lexical(Form, Number, Gap, V), adjuncts(nogap, As).
verb_phrase(Form, Number, gap, vp(V, As)) --> lexical(Form, Number, nogap, V), adjuncts(gap, As).
verb_phrase(Form, Number, Gap, aux(w(Aux), Not, VP)) -->
    [Aux], { auxiliary(Aux, Form, Number, Next) }, negation(Not), verb_phrase(Next, _, Gap, VP).
verb_phrase(Form, Number, Gap, is(w(Be), Not, C)) -->
    [Be], { copula(Be, Form, Number) }, negation(Not), predicative(Gap, C).
verb_phrase(Form, Number, Gap, how(w(Word), VP)) --> [Word], { adverb(Word) }, verb_phrase(Form, Number, Gap, VP).

negation(none) --> [].
negation(w(not)) --> [not].

predicative(nogap, A) --> adjective_phrase(A).
predicative(Gap, NP) --> noun_phrase(_, object, Gap, NP).
predicative(Gap, PP) --> preposition_phrase(Gap, PP).
predicative(Gap, VP) --> verb_phrase(progressive, _, Gap, VP).
predicative(nogap, passive(V, As)) --> lexical(participle, _, gap, V), adjuncts(nogap, As).

lexical(Form, Number, Gap, v(w(Word), Cs)) -->
    [Word], { inflected(Word, Form, Number, Base), takes(Base, Frame) }, complements(Frame, Gap, Cs).

inflected(Word, base, _, Word) :- verb_forms(Word, _, _, _, _).
inflected(Word, finite, plural, Word) :- verb_forms(Word, _, _, _, _).
inflected(Word, finite, singular, Base) :- verb_forms(Base, Word, _, _, _).
inflected(Word, finite, _, Base) :- verb_forms(Base, _, Word, _, _).
inflected(Word, participle, _, Base) :- verb_forms(Base, _, _, Word, _).
inflected(Word, progressive, _, Base) :- verb_forms(Base, _, _, _, Word).

complements(nothing, nogap, none) --> [].
complements(object, Gap, NP) --> noun_phrase(_, object, Gap, NP).
complements(objects, Gap, two(A, B)) --> noun_phrase(_, object, nogap, A), noun_phrase(_, object, Gap, B).
complements(objects, Gap, to(A, w(to), B)) -->
    noun_phrase(_, object, Gap, A), [to], noun_phrase(_, object, nogap, B).
complements(place, Gap, at(NP, PP)) --> noun_phrase(_, object, Gap, NP), preposition_phrase(nogap, PP).
complements(clause, Gap, that(w(that), S)) --> [that], simple(Gap, S).
complements(clause, Gap, S) --> simple(Gap, S).
complements(infinitive, Gap, to(w(to), VP)) --> [to], verb_phrase(base, _, Gap, VP).
complements(control, Gap, to(NP, w(to), VP)) -->
    noun_phrase(_, object, nogap, NP), [to], verb_phrase(base, _, Gap, VP).

adjuncts(nogap, none) --> [].
adjuncts(Gap, and(PP, As)) --> preposition_phrase(Gap, PP), adjuncts(nogap, As).
adjuncts(Gap, and(w(Word), As)) --> [Word], { adverb(Word) }, adjuncts(Gap, As).

% Words

determiner(_, w(the)) --> [the].
determiner(_, w(my)) --> [my].
determiner(_, w(your)) --> [your].
determiner(_, w(his)) --> [his].
determiner(_, w(her)) --> [her].
determiner(_, w(our)) --> [our].
determiner(_, w(their)) --> [their].
determiner(_, w(some)) --> [some].
determiner(_, w(no)) --> [no].
determiner(singular, w(a)) --> [a].
determiner(singular, w(an)) --> [an].
determiner(singular, w(this)) --> [this].
determiner(singular, w(that)) --> [that].
determiner(singular, w(every)) --> [every].
determiner(singular, w(each)) --> [each].
determiner(singular, w(one)) --> [one].
determiner(plural, w(these)) --> [these].
determiner(plural, w(those)) --> [those].
determiner(plural, w(all)) --> [all].
determiner(plural, w(many)) --> [many].
determiner(plural, w(few)) --> [few].
determiner(plural, w(two)) --> [two].
determiner(plural, w(three)) --> [three].
determiner(plural, w(several)) --> [several].

pronoun(i, plural, subject).
pronoun(me, plural, object).
pronoun(you, plural, _).
pronoun(he, singular, subject).
pronoun(him, singular, object).
pronoun(she, singular, subject).
pronoun(her, singular, object).
pronoun(it, singular, _).
pronoun(we, plural, subject).
pronoun(us, plural, object).
pronoun(they, plural, subject).
pronoun(them, plural, object).
pronoun(somebody, singular, _).
pronoun(nothing, singular, _).

auxiliary(do, finite, plural, base).
auxiliary(does, finite, singular, base).
auxiliary(did, finite, _, base).
auxiliary(can, finite, _, base).
auxiliary(will, finite, _, base).
auxiliary(must, finite, _, base).
auxiliary(should, finite, _, base).
auxiliary(might, finite, _, base).
auxiliary(has, finite, singular, participle).
auxiliary(have, finite, plural, participle).
auxiliary(have, base, _, participle).
auxiliary(had, finite, _, participle).

copula(is, finite, singular).
copula(are, finite, plural).
copula(was, finite, singular).
copula(were, finite, plural).
copula(be, base, _).
copula(been, participle, _).
copula(being, progressive, _).

conjunction(and).
conjunction(but).
conjunction(or).

subordinator(because).
subordinator(although).
subordinator(when).
subordinator(if).
subordinator(while).
subordinator(unless).

question_adverb(why).
question_adverb(when).
question_adverb(where).
question_adverb(how).

relative_pronoun(that).
relative_pronoun(who).
relative_pronoun(which).

intensifier(very).
intensifier(rather).
intensifier(quite).
intensifier(too).

adverb(quickly).
adverb(slowly).
adverb(often).
adverb(never).
adverb(always).
adverb(quietly).
adverb(today).
adverb(yesterday).
adverb(again).
adverb(carefully).

preposition(in).
preposition(on).
preposition(with).
preposition(near).
preposition(under).
preposition(behind).
preposition(from).
preposition(by).
preposition(for).
preposition(of).
preposition(at).
preposition(over).
preposition(across).
preposition(beside).
preposition(through).

proper(alice).
proper(bob).
proper(carol).
proper(david).
proper(erin).
proper(frank).
proper(london).
proper(paris).

adjective(old).
adjective(new).
adjective(long).
adjective(short).
adjective(tall).
adjective(kind).
adjective(brave).
adjective(lazy).
adjective(busy).
adjective(rich).
adjective(poor).
adjective(clean).
adjective(dirty).
adjective(blue).
adjective(yellow).
adjective(black).
adjective(white).
adjective(hungry).
adjective(careful).
adjective(gentle).
adjective(proud).
adjective(wise).
adjective(foolish).
adjective(polite).
adjective(young).
adjective(small).
adjective(large).
adjective(red).
adjective(green).
adjective(quiet).
adjective(noisy).
adjective(clever).
adjective(tired).
adjective(happy).
adjective(angry).
adjective(heavy).
adjective(bright).
adjective(dark).
adjective(narrow).
adjective(wide).
adjective(empty).
adjective(strange).
adjective(famous).
adjective(wooden).
adjective(broken).
adjective(cold).
adjective(warm).

noun_forms(man, men).
noun_forms(woman, women).
noun_forms(child, children).
noun_forms(dog, dogs).
noun_forms(cat, cats).
noun_forms(mouse, mice).
noun_forms(bird, birds).
noun_forms(horse, horses).
noun_forms(sheep, sheep).
noun_forms(teacher, teachers).
noun_forms(student, students).
noun_forms(doctor, doctors).
noun_forms(farmer, farmers).
noun_forms(sailor, sailors).
noun_forms(painter, painters).
noun_forms(friend, friends).
noun_forms(king, kings).
noun_forms(queen, queens).
noun_forms(neighbour, neighbours).
noun_forms(soldier, soldiers).
noun_forms(park, parks).
noun_forms(garden, gardens).
noun_forms(house, houses).
noun_forms(city, cities).
noun_forms(river, rivers).
noun_forms(bridge, bridges).
noun_forms(hill, hills).
noun_forms(road, roads).
noun_forms(field, fields).
noun_forms(forest, forests).
noun_forms(market, markets).
noun_forms(school, schools).
noun_forms(library, libraries).
noun_forms(kitchen, kitchens).
noun_forms(window, windows).
noun_forms(door, doors).
noun_forms(table, tables).
noun_forms(chair, chairs).
noun_forms(shelf, shelves).
noun_forms(box, boxes).
noun_forms(book, books).
noun_forms(letter, letters).
noun_forms(story, stories).
noun_forms(song, songs).
noun_forms(picture, pictures).
noun_forms(map, maps).
noun_forms(key, keys).
noun_forms(telescope, telescopes).
noun_forms(lamp, lamps).
noun_forms(watch, watches).
noun_forms(boat, boats).
noun_forms(train, trains).
noun_forms(apple, apples).
noun_forms(cake, cakes).
noun_forms(coat, coats).
noun_forms(hat, hats).
noun_forms(question, questions).
noun_forms(answer, answers).
noun_forms(plan, plans).
noun_forms(saw, saws).
noun_forms(walk, walks).
noun_forms(work, works).
noun_forms(ship, ships).
noun_forms(harbour, harbours).
noun_forms(village, villages).

verb_forms(see, sees, saw, seen, seeing).
verb_forms(give, gives, gave, given, giving).
verb_forms(tell, tells, told, told, telling).
verb_forms(put, puts, put, put, putting).
verb_forms(think, thinks, thought, thought, thinking).
verb_forms(know, knows, knew, known, knowing).
verb_forms(say, says, said, said, saying).
verb_forms(want, wants, wanted, wanted, wanting).
verb_forms(try, tries, tried, tried, trying).
verb_forms(ask, asks, asked, asked, asking).
verb_forms(read, reads, read, read, reading).
verb_forms(write, writes, wrote, written, writing).
verb_forms(find, finds, found, found, finding).
verb_forms(take, takes, took, taken, taking).
verb_forms(send, sends, sent, sent, sending).
verb_forms(show, shows, showed, shown, showing).
verb_forms(eat, eats, ate, eaten, eating).
verb_forms(sleep, sleeps, slept, slept, sleeping).
verb_forms(walk, walks, walked, walked, walking).
verb_forms(work, works, worked, worked, working).
verb_forms(sing, sings, sang, sung, singing).
verb_forms(watch, watches, watched, watched, watching).
verb_forms(chase, chases, chased, chased, chasing).
verb_forms(like, likes, liked, liked, liking).
verb_forms(build, builds, built, built, building).
verb_forms(paint, paints, painted, painted, painting).
verb_forms(open, opens, opened, opened, opening).
verb_forms(buy, buys, bought, bought, buying).
verb_forms(believe, believes, believed, believed, believing).
verb_forms(hope, hopes, hoped, hoped, hoping).
verb_forms(follow, follows, followed, followed, following).
verb_forms(leave, leaves, left, left, leaving).
verb_forms(meet, meets, met, met, meeting).
verb_forms(answer, answers, answered, answered, answering).
verb_forms(plan, plans, planned, planned, planning).

takes(see, object).
takes(see, clause).
takes(give, objects).
takes(tell, objects).
takes(tell, control).
takes(put, place).
takes(think, clause).
takes(think, nothing).
takes(know, clause).
takes(know, object).
takes(say, clause).
takes(want, infinitive).
takes(want, control).
takes(want, object).
takes(try, infinitive).
takes(ask, control).
takes(ask, object).
takes(read, object).
takes(read, nothing).
takes(write, object).
takes(write, objects).
takes(find, object).
takes(take, object).
takes(send, objects).
takes(show, objects).
takes(eat, object).
takes(eat, nothing).
takes(sleep, nothing).
takes(walk, nothing).
takes(walk, object).
takes(work, nothing).
takes(sing, nothing).
takes(sing, object).
takes(watch, object).
takes(chase, object).
takes(like, object).
takes(like, infinitive).
takes(build, object).
takes(paint, object).
takes(paint, nothing).
takes(open, object).
takes(open, nothing).
takes(buy, object).
takes(buy, objects).
takes(believe, clause).
takes(believe, object).
takes(hope, clause).
takes(hope, infinitive).
takes(follow, object).
takes(leave, nothing).
takes(leave, object).
takes(leave, place).
takes(meet, object).
takes(answer, object).
takes(plan, infinitive).

% Each sentence with its number of parses, as SWI-Prolog counts them

example([the, old, man, saw, a, very, small, dog, in, the, park, with, a, telescope], 5).
example([which, book, did, the, teacher, give, to, the, tired, student, in, the, library], 2).
example([alice, thinks, that, bob, wants, to, buy, the, red, boat, near, the, bridge], 4).
example([the, cat, that, the, dog, chased, ate, the, mouse, that, lived, in, the, kitchen], 0).
example([there, are, many, sheep, in, the, field, behind, the, house, of, the, farmer], 5).
example([please, put, the, heavy, box, on, the, shelf, beside, the, window, in, the, kitchen], 9).
example([why, has, the, famous, painter, not, written], 0).
example([the, children, who, sing, songs, often, watch, the, ships, in, the, harbour, and, they, like, the, sailors], 4).
example([how, many, letters, did, carol, say, that, the, doctor, had, sent, to, her, friends], 1).
example([when, the, king, was, sleeping, the, queen, asked, a, soldier, to, open, the, wooden, door], 1).
example([the, picture, was, painted, by, a, strange, woman, from, a, village, across, the, river], 5).
example([who, told, the, students, to, read, the, story, of, the, horse, and, the, bird], 4).
example([my, neighbour, and, his, friend, will, never, build, a, bridge, over, the, river, near, the, old, school], 5).
example([is, the, man, walking, the, dog, in, the, garden, a, doctor], 1).
example([the, woman, whose, child, found, the, key, must, have, been, working, in, the, market, yesterday], 1).
example([what, does, david, believe, that, erin, hopes, to, find, under, the, broken, chair], 3).
example([the, dogs, chases, a, cat, in, the, garden, by, the, road], 0).
example([we, followed, the, map, through, the, dark, forest, but, the, road, to, the, city, was, narrow], 0).
example([frank, showed, the, clever, young, students, a, map, of, the, city, on, the, hill, by, the, river], 14).
example([she, knows, the, farmer, gave, the, horse, an, apple, because, it, was, very, tired], 1).
