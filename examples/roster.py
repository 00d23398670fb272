"""The cheapest roster for a ward of ten nurses over a fortnight, from a data frame. It needs pandas.

    python examples/roster.py

Prolog holds the rules as constraints, and searches. Python gives it the staff and the calendar as facts.
"""

import io

import pandas

from fcp_orpar import Program

SHIFTS = ["early", "late", "night"]
DAYS = pandas.date_range("2027-03-01", periods=14)
STAFF = """\
name,wage,least,most,nights,leave_from,leave_to,day_off
Amara,150,3,6,False,,,Saturday
Björn,155,3,6,False,2027-03-08,2027-03-14,Sunday
Chen,160,3,6,False,,,
D'Arcy,165,3,6,True,,,Saturday
Esi,170,3,6,False,2027-03-01,2027-03-05,
Farid,180,3,5,False,,,Monday
Grace,190,3,5,False,,,Sunday
Hana,200,2,5,True,2027-03-04,2027-03-07,Tuesday
Ivo,215,2,5,False,,,
Jun,240,2,5,True,2027-03-12,2027-03-14,Wednesday
"""

RULES = """
:- use_module(library(clpfd)).
:- dynamic nurse/8, day/2, shift/1.

% roster(-Roster, -Cost): each shift has a nurse. The cheapest rosters come first.
roster(Roster, Cost) :-
    findall(Name, nurse(Name, _, _, _, _, _, _, _), Names),
    findall(Date, day(Date, _), Dates),
    maplist(staffed(Names), Dates, Days),
    rested(Days),
    append(Days, OnDuty),
    maplist(workload(Names), Names, Loads, Counts, Wages),
    global_cardinality(OnDuty, Loads),
    scalar_product(Wages, Counts, #=, Cost),
    % The variables that decide the cost go first, so that a bound prunes early.
    append(Counts, OnDuty, Variables),
    labeling([min(Cost)], Variables),
    maplist(maplist(named(Names)), Days, Roster).

% A shift's variable is the number of a nurse who can work then.
staffed(Names, Date, Day) :-
    findall(Shift, shift(Shift), Shifts),
    maplist(staffed(Names, Date), Shifts, Day),
    all_different(Day).

staffed(Names, Date, Shift, Number) :-
    findall([N], ( nth1(N, Names, Name), available(Name, Date, Shift) ), Choices),
    tuples_in([[Number]], Choices).

% An empty cell of the frame is @(none). Dates compare in the standard order.
available(Name, Date, Shift) :-
    nurse(Name, _, _, _, Nights, From, To, DayOff),
    ( Shift == night -> Nights == true ; true ),
    \\+ ( From \\== @(none), From @=< Date, Date @=< To ),
    \\+ day(Date, DayOff).

% Whoever works a night has the next day off.
rested([_]).
rested([[_, _, Night], Next|Later]) :- maplist(#\\=(Night), Next), rested([Next|Later]).

workload(Names, Name, Number-Count, Count, Wage) :-
    nth1(Number, Names, Name),
    nurse(Name, Wage, Least, Most, _, _, _, _),
    Count in Least..Most.

named(Names, Number, Name) :- nth1(Number, Names, Name).
"""


def read_staff():
    return pandas.read_csv(io.StringIO(STAFF), parse_dates=["leave_from", "leave_to"])


def cheapest(staff):
    """The roster as a data frame, and its cost; or None if none keeps to the rules."""
    with Program.from_text(RULES) as program:
        program.add_facts("nurse", staff)
        program.add_facts("day", zip(DAYS, DAYS.day_name(), strict=True))
        program.add_facts("shift", [(shift,) for shift in SHIFTS])
        best = program.once("roster(Roster, Cost)")
    return best and (pandas.DataFrame(best["Roster"], index=DAYS, columns=SHIFTS), best["Cost"])


if __name__ == "__main__":
    if (found := cheapest(read_staff())) is None:
        raise SystemExit("No roster keeps to the rules.")
    print(f"{found[0]}\n\nIt costs {found[1]}, and no roster costs less.")
