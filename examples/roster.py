"""A ward's roster for one week, from Python data.

    python examples/roster.py

Prolog holds the rules as constraints, and searches for the cheapest roster. Python gives it the staff as
facts, and the price of a shift as a function.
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
:- use_module(library(clpfd)).

% roster(-Roster, -Cost): every slot has a nurse. The cheapest rosters come first.
roster(Roster, Cost) :-
    findall(Nurse, most_shifts(Nurse, _), Nurses),
    findall(Day-Shift, slot(Day, Shift), Slots),
    maplist(staffed(Nurses), Slots, OnDuty, Prices),
    rested(OnDuty),
    maplist(workload(Nurses), Nurses, Workloads),
    global_cardinality(OnDuty, Workloads),
    sum(Prices, #=, Cost),
    labeling([ff, min(Cost)], OnDuty),
    maplist(entry(Nurses), Slots, OnDuty, Roster).

% A slot's variable is the number of a nurse who can work then.
staffed(Nurses, Day-Shift, Number, Price) :-
    findall([N, P], ( nth1(N, Nurses, Nurse), offer(Nurse, Day, Shift, P) ), Choices),
    tuples_in([[Number, Price]], Choices).

offer(Nurse, Day, Shift, Price) :-
    trained(Nurse, Shift),
    \\+ day_off(Nurse, Day),
    price(Nurse, Day, Shift, Price).

% Nobody works two shifts in a row.
rested([_]).
rested([A, B|Later]) :- A #\\= B, rested([B|Later]).

workload(Nurses, Nurse, Number-Count) :-
    nth1(Number, Nurses, Nurse),
    most_shifts(Nurse, Most),
    Count in 0..Most.

entry(Nurses, Day-Shift, Number, [Day, Shift, Nurse]) :- nth1(Number, Nurses, Nurse).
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
    return program.once("roster(Roster, Cost)")


if __name__ == "__main__":
    best = cheapest(ward())
    if best is None:
        raise SystemExit("No roster keeps to the rules.")
    nurses = {(day, shift): nurse for day, shift, nurse in best["Roster"]}
    print("     " + "".join(f"{shift:8}" for shift in SHIFTS).rstrip())
    for day in DAYS:
        print(f"{day}  " + "".join(f"{nurses[day, shift]:8}" for shift in SHIFTS).rstrip())
    print(f"{best['Cost']} wishes could not be met, and no roster does better.")
