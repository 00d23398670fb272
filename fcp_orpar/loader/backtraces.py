"""Backtraces in the program's own terms: its predicates, files, lines and goals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from string import ascii_uppercase

from fcp_orpar.engine.calls import Calls
from fcp_orpar.engine.database.callers import Caller, Callers
from fcp_orpar.engine.engine import Engine
from fcp_orpar.loader.places import Places
from fcp_orpar.machine.frames import INNERMOST
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.frames import Frame
from fcp_orpar.terms.keys import Key, key_of
from fcp_orpar.terms.walk import count_variables
from fcp_orpar.terms.writer import format_term

_LONGEST_GOAL = 160
_DEEPEST_GOAL = 10
_FEW = 3  # calls of a recursion, which are shown one by one


def folded(frames: Sequence[Frame], left_out: int = 0) -> list[tuple[int, Frame]]:
    """With their indices. A deep recursion stands once, at its innermost call, and has those left out."""
    places = [frame[:4] for frame in frames]
    counts, innermost = Counter(places), Counter(places[:INNERMOST])
    recurring = sum(count for count in innermost.values() if count > _FEW)
    found = []
    for index, (frame, place) in enumerate(zip(frames, places, strict=True)):
        if counts[place] > _FEW:
            more = left_out * innermost[place] // recurring if innermost[place] > _FEW else 0
            found.append((index, frame._replace(depth=counts[place] + more)))
            counts[place] = 0
        elif counts[place]:
            found.append((index, frame))
    return found


class Backtraces:
    def __init__(self, engine: Engine, places: Places) -> None:
        self._engine, self._modules = engine, engine.database.modules
        self.places = places
        self.callers = Callers(engine.memory, engine.database)

    def name_of(self, key: Key) -> str:
        return format_term(self._modules.indicator(key), self._engine.operators, quoted=True)

    def _written_name(self, key: Key) -> str:
        return self._modules.owners.get(key, (None, key[0]))[1]

    def goal_text(self, key: Key, args: Sequence[Value]) -> str:
        """Empty for a goal that the compiler has made up. Variables keep their names in the source."""
        name = self._written_name(key)
        if name.startswith("$"):
            return ""
        goal = Term(name, *args) if args else name
        unnamed = {
            each: count for each, count in count_variables(goal).items() if each.name[:2] in ("_", "_G")
        }
        shared = [each for each, count in unnamed.items() if count > 1]
        names = dict.fromkeys(unnamed, "_") | {
            v: f"_{c}" for v, c in zip(shared, ascii_uppercase, strict=False)
        }
        text = format_term(
            goal,
            self._engine.operators,
            quoted=True,
            spacing="next_argument",
            max_depth=_DEEPEST_GOAL,
            variable_names=names,
        )
        return text if len(text) <= _LONGEST_GOAL else f"{text[:_LONGEST_GOAL]}..."

    def frame(self, caller: Caller) -> Frame:
        callee, args = caller.callee, caller.site.goal.args
        entry = self.places.of_clause(caller.key, caller.site.number) if caller.key else None
        if caller.key is not None and entry is None and self.places.is_matching(caller.key):
            return self.of_predicate(caller.key)  # in the clause that says that no rule matches
        goal, place, origin = "", entry and entry.place, caller.site.origin
        if origin is not None and entry is not None and not self.places.has_goal(entry, args):
            callee, args = key_of(origin), origin.args
        if not isinstance(callee, int):
            if entry is not None:
                place, args = self.places.of_goal(entry, self._written_name(callee), args)
            goal = self.goal_text(callee, args)
        name = self.name_of(caller.key) if caller.key else ""
        file, line = place or (None, None)
        return Frame(name, file, line, goal, 1, caller.is_certain)

    def of_predicate(self, key: Key, number: int = 0) -> Frame:
        entry = self.places.of_clause(key, number)
        file, line = entry.place if entry else (None, None)
        return Frame(self.name_of(key), file, line, "")

    def shown_callers(self, calls: Calls) -> list[Caller]:
        """A control construct is no call of its own, and the query is known."""
        found: list[Caller] = []
        for caller in self.callers.of(calls):
            is_inside = found and isinstance(caller.callee, int) and found[-1].key == caller.key
            if caller.key is not None and not is_inside and not caller.key[0].startswith("$"):
                found.append(caller)
        return found

    def of(self, calls: Calls) -> tuple[Frame, ...]:
        callers, callee = self.shown_callers(calls), calls.callee
        made: dict[tuple[int, bool], Frame] = {}
        for each in callers:
            if (id(each.site), each.is_certain) not in made:
                made[id(each.site), each.is_certain] = self.frame(each)
        every = [made[id(each.site), each.is_certain] for each in callers]
        frames = [frame for _, frame in folded(every, calls.left_out)]
        if callee is None:
            return tuple(frames)
        key = callee.key or self.callers.node_at(callee.label)
        if key is None or isinstance(key, int) or key == ("throw", 1):
            return tuple(frames)
        goal = "" if callee.args is None else self.goal_text(key, callee.args)
        if callers and callers[0].callee == key and callers[0].is_certain:
            frames[0] = frames[0]._replace(goal=goal or frames[0].goal)
        else:
            if self._engine.database.defines(key) and not key[0].startswith("$"):
                frames.insert(0, self.of_predicate(key))
            if frames and goal:
                frames.insert(0, Frame("", None, None, goal))
        return (*callee.inside, *frames)
