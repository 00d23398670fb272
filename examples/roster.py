"""A ward's roster for one week, from Python data.

    python examples/roster.py

Prolog holds the rules and does the search. Python gives it the staff as facts and the price of a
shift as a function, and asks for rosters within a budget until no cheaper one exists.
"""

from fcp_orpar import Program

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SHIFTS = ["day", "night"]
# Each nurse's most shifts a week, the shifts they are trained for, and their days off.
STAFF = {
    "Amara": (4, ["day", "night"], ["Wed"]),
    "Björn": (4, ["day", "night"], ["Sat", "Sun"]),
    "Chen": (3, ["day"], ["Mon"]),
    "D'Arcy": (3, ["night"], ["Thu", "Fri"]),
}
# What each would rather not work.
DISLIKES = {"Amara": {"night", "Sun"}, "Björn": {"night", "Mon"}, "Chen": {"Sat"}, "D'Arcy": {"Sun", "Tue"}}

RULES = """
% roster(+Budget, -Roster, -Cost): every slot has a nurse, at a total cost of at most Budget.
roster(Budget, Roster, Cost) :-
    findall(Day-Shift, slot(Day, Shift), Slots),
    findall(Nurse-Most, most_shifts(Nurse, Most), Left),
    fill(Slots, Left, [], Budget, Unspent, Roster),
    Cost is Budget - Unspent.

fill([], _, _, Budget, Budget, []).
fill([Day-Shift|Slots], Left0, Earlier, Budget0, Budget, [[Day, Shift, Nurse]|Roster]) :-
    select(Nurse-Count0, Left0, Nurse-Count, Left),
    Count0 > 0,
    Count is Count0 - 1,
    trained(Nurse, Shift),
    \\+ day_off(Nurse, Day),
    Earlier \\= [Nurse|_],  % nobody works two shifts in a row
    price(Nurse, Day, Shift, Price),
    Budget1 is Budget0 - Price,
    Budget1 >= 0,
    fill(Slots, Left, [Nurse|Earlier], Budget1, Budget, Roster).
"""


def price(nurse, day, shift):
    return len(DISLIKES[nurse] & {day, shift})


def ward():
    program = Program.from_text(RULES)
    program.add_facts("slot", [(day, shift) for day in DAYS for shift in SHIFTS])
    program.add_facts("most_shifts", [(nurse, most) for nurse, (most, _, _) in STAFF.items()])
    program.add_facts("trained", [(nurse, shift) for nurse, (_, can, _) in STAFF.items() for shift in can])
    program.add_facts("day_off", [(nurse, day) for nurse, (_, _, off) in STAFF.items() for day in off])
    program.add_function("price", price)
    return program


def cheapest(program):
    best, budget = None, 2 * len(DAYS) * len(SHIFTS)
    while found := program.once("roster(Budget, Roster, Cost)", {"Budget": budget}):
        best, budget = found, found["Cost"] - 1
    return best


if __name__ == "__main__":
    best = cheapest(ward())
    if best is None:
        raise SystemExit("No roster keeps to the rules.")
    nurses = {(day, shift): nurse for day, shift, nurse in best["Roster"]}
    print("     " + "".join(f"{shift:8}" for shift in SHIFTS).rstrip())
    for day in DAYS:
        print(f"{day}  " + "".join(f"{nurses[day, shift]:8}" for shift in SHIFTS).rstrip())
    print(f"{best['Cost']} wishes could not be met, and no roster does better.")
