"""Where everything is in a machine's memory: the fixed areas, frames and the label table.

A machine is one reservation of address space; the system gives it pages as they are touched. All
state is offsets into it and labels, so copying the used part of each area copies the machine.
`words` has the first page, and `areas` what follows the store.
"""

from __future__ import annotations

# Areas of a fixed size.
X = 1 << 12
MAX_REGISTERS = 1 << 18
MAX_ARITY = 1024
READ_COUNTS = 3 << 20  # a word for each bit of READS, and likewise of WRITES
WRITE_COUNTS = READ_COUNTS + 8 * 64
TABLING = READ_COUNTS + 4096  # the words of `tabled` that belong with the tables
TABLING_END = TABLING + 4096
THROWN_FRAMES = TABLING_END  # continuations, the innermost first; see `frames`
THROWN_FRAMES_END = LIVE_FRAMES = THROWN_FRAMES + 2048
STANDBY = 49 << 16  # the tables and notes of `standby`
STANDBY_END = VERDICTS = 13 << 18  # on whether explorers can reach a heap cell
VERDICTS_END = GLOBAL_HINTS = 7 << 19  # the hash of a key -> where in the table it was last found
GLOBAL_HINTS_END = GLOBALS = 4 << 20  # pairs of a key and a value
GLOBALS_END = 5 << 20
HOT = 5 << 20  # labels that the interpreter has run often
HOT_END = 6 << 20
OPERATORS = 6 << 20
OPERATORS_END = LETTERS = 13 << 19  # a word for each character; see `text.letters`
LETTERS_END = TRAIL_HINTS = 15 << 19  # the hash of an address -> where the collector last saw it trailed
TRAIL_HINTS_END = 8 << 20
LABEL_LIMIT = 8 << 20  # a label is 8 times its number
DISPATCH = 8 << 20  # label -> the address of machine code. The only addresses, and never frozen
COUNTS = 16 << 20
LABELS = 24 << 20
ATOMS = 88 << 20  # atom number -> its text, laid out like a string
ATOMS_END = PROFILE = 328 << 20  # what samples have seen of each instruction; never frozen
PROFILE_END = DRAFT = 344 << 20  # the text that kernels compose, laid out like a string
DRAFT_END = CODE = 376 << 20
CODE_END = METERS = 624 << 20  # what `fcp-orpar profile` counts; never frozen
METERS_END = 632 << 20
STORE = 633 << 20

# The record of a label, at LABELS + 8 * label.
LABEL_PC = 0
LABEL_KIND = 8
LABEL_ARITY = 16
LABEL_STEER = 24  # of a call: the label that only pushes its choice point
LABEL_LIVE = 32  # of a continuation: the address of a count and that many environment slots
LABEL_UNIT = 40  # the header of the predicate's code, or 0 if that is always interpreted
LABEL_SIZE = 64

# Kinds of choice point, as bits in LABEL_KIND of a call and of its retry.
CLAUSES = 1
RANGE = 2
TABLE = 4
BAG = 8
CATCH = 16
QUERY = 32
SEQUENTIAL = 64
CUTS = 128  # some clause may cut the others
WHOLE = 256  # neither it nor a newer choice point is given away
GUARD = 512  # of setup_call_cleanup/3; its second argument is the clean-up goal

# A choice point is its arguments and then these words.
CHOICE_PREVIOUS = 0
CHOICE_RETRY = 8
CHOICE_NEXT = 16  # a bit for each clause left, or the number of the next alternative
CHOICE_H = 24
CHOICE_TR = 32
CHOICE_E = 40
CHOICE_CP = 48
CHOICE_E_TOP = 56
CHOICE_DEPTH = 64
CHOICE_PT = 72
CHOICE_FENCED_RETRY = 80  # the retry label while CHOICE_RETRY is FENCE
CHOICE_SIZE = 88
MAX_CLAUSES = 60
FOREIGN = 1 << 62  # in a clause set: later clauses belong to another worker

# An environment ends at E; its slots lie below these.
ENVIRONMENT_PREVIOUS = -8
ENVIRONMENT_CP = -16
FIRST_SLOT = -24

RECORD = 16  # a path record: a depth, and the alternative taken there
MAX_PATH = 1 << 18  # records

# A position names a node of the search tree: these words, then the records of its path.
POSITION_SIZE = 0
POSITION_SHARED = 8  # leading records that are left out, as every machine concerned has them
POSITION_STOP = 16  # the depth of the call to stop before, or 0 to stop before the last record's alternative
POSITION_KEEP = 24  # for a handover, the depth down to which choice points stay the explorer's; else -1
POSITION_RECORDS = 32
HANDOVER_LOG = 2 * MAX_PATH * RECORD  # where the log starts in the PREFIX area

# Labels of the machine's own code.
LEAVE = 8
SUSPEND = 16
FENCE = 24
BACKTRACK = 32
RETURN = 40  # where a built-in goes when it succeeds
TRUE_LABEL = 48
QUERY_FAILED = 56
QUERY_END = 64  # the continuation of a query, which is never taken
CALL_RETRY = 72
CLAUSE_RETRY = 80
BARRIER = 88  # stands for a continuation that only the driver may take
FIRST_FREE_LABEL = 96

# Why the machine stopped.
SUSPENDED = 1  # before a call, whose label is the target
HOST = 2
FAULT = 3
UNDEFINED = 4
SOLVED = 5
FAILED = 6
UNCAUGHT = 7
FENCED = 8
EFFECT = 9  # an explorer reached a change of state
YIELD = 10  # an explorer cannot go on with its segment
STEERED = 11
ARRIVED = 12
ASTRAY = 13
EXHAUSTED = 14
CLEANUP = 15
RACE = 16  # an explorer reached a cut that concerns the workers to its left; DETAIL is its depth and these:
RACE_CLAUSE = 1
RACE_GOAL = 2
RACE_SIBLINGS = 4  # a goal of `&` has no answer
LINKED = 17  # an explorer is at the end of its stride
UNCOMPILED = 18  # before a call of a dynamic predicate with new rules, whose functor is in DETAIL

# What an instruction or a primitive does next. Jumps inside a predicate are multiples of 8.
NEXT = 0
FAIL = 1
JUMP = 2
EXIT = 3
