"""Where everything is in a machine's memory: registers, areas, frames and the label table.

A machine is one reservation of address space; the system gives it pages as they are touched. All
state is offsets into it and labels, so copying the used part of each area copies the machine.
"""

from __future__ import annotations

from itertools import count

_word = count(8, 8).__next__

# The state of a search, which is frozen with the stacks.
H = _word()
TR = _word()
E = _word()
B = _word()
FUEL = _word()
TARGET = _word()
CP = _word()  # the continuation
PT = _word()  # top of the path
DEPTH = _word()  # calls so far on this branch, plus the fuel
GLOBALS_TOP = _word()
NEXT_COLLECTION = _word()  # the heap top at which to collect
WATCH = _word()  # a cut below this choice point calls for a clean-up goal
WATCH_TRIPPED = _word()
WAKE_MARK = _word()  # trailed to note that the bindings before it have woken their goals
INEXACT = _word()  # some sum has had a term that is not an integer
STATE_END = _word()

# The program, which is frozen with the code.
CODE_TOP = _word()
LABEL_TOP = _word()
POLL_INTERVAL = _word()  # calls between checks of the stacks, few enough that none can overflow
COROUTINING = _word()
THROW_LABEL = _word()
BODY_LABEL = _word()
WAKE_LABEL = _word()
PROGRAM_END = _word()

# The bounds of areas whose size follows the memory limit.
MEMORY_LIMIT = _word()
STORE_END = _word()
TEXT = _word()
TEXT_END = _word()
ATOM_INDEX = _word()
ATOM_INDEX_END = _word()
HEAP = _word()
HEAP_END = _word()
ENVIRONMENTS = _word()
CHOICES = _word()
TRAIL = _word()
PATH = _word()
PREFIX = _word()
BAGS = _word()
BAGS_END = _word()
BALL = _word()
WORK = _word()
SCRATCH = _word()
SCRATCH_END = _word()

# What belongs to this machine alone.
HOST_FUNCTION = _word()
HOST_ARGUMENT = _word()
HOST_RESULT = _word()
ATTENTION = _word()  # set by another thread to end the slice
BUDGET = _word()  # calls left in this slice
UNSPENT = _word()
TOIL = _word()  # steps of long walks over terms since the last poll, which count against the budget
INFERENCES = _word()
RETRACED = _word()
COLLECTIONS = _word()
COLLECT_ALWAYS = _word()
HOT_TOP = _word()
REASON = _word()
DETAIL = _word()
FAULT_KIND = _word()
FAULT_NAME = _word()
FAULT_CULPRIT = _word()
FAULT_PRIMITIVE = _word()
BALL_SIZE = _word()
BAG_TOP = _word()
BAG_FLOOR = _word()  # what lies below is out of reach of the running goal
BAG_ALERT = _word()  # the top at which the slice ends
OUT_OF_SCRATCH = _word()
VISITS = _word()
VISITS_MASK = _word()
VISITS_USED = _word()
KEY = _word()  # a deep key in the making
KEY_NODES = _word()
KEY_SKIPS = _word()
PINNED = _word()  # frozen searches that may still point into the store
SPECULATIVE = _word()  # an explorer: it may not change state
HANDED_OVER = _word()  # the driver has taken a branch of this segment
SHARED_DEPTH = _word()  # other workers search below the calls down to this depth
READS = _word()  # a bit for each group of predicates read, and likewise changed
WRITES = _word()
CHANGES = _word()  # of state so far, besides those that the store's generation counts
PIECE = _word()  # the fenced choice point of which some alternatives are ours
PIECE_END = _word()
POSITION = _word()  # the one that the tracer is bound for
TRACE_NEXT = _word()
HANDOVERS = _word()  # the positions that an explorer has logged, or that the driver has yet to take up
HANDOVERS_END = _word()
CONFLICTS = _word()  # the driver may not take up another once it has changed one of these
SHARED_RECORDS = _word()  # how many records an explorer's path has in common with its frozen state
GIVE_UP = _word()  # how many choice points go with a branch that is handed over
ANSWERS_LEFT = _word()  # before the slice ends
ANSWERS_AHEAD = _word()  # that the driver has yet to find ahead of its reader
TRACING = _word()
RERUN = _word()  # the depth of the findall or catch that the tracer is running in full
PROBE = _word()  # the choice point of the goal that is running on a limit of calls
PROBE_LEFT = _word()
PROBE_VERDICT = _word()
WANT_PATHS = _word()
PATH_ALERT = _word()  # the path top at which the slice ends

# This machine's atoms, output and random numbers.
RANDOM_STATE = _word()
ATOM_COUNT = _word()
TEXT_TOP = _word()
ATOMS_INDEXED = _word()
ATOM_INDEX_SIZE = _word()
OPERATOR_COUNT = _word()
WRITING = _word()  # what kernels may write without Python
COLUMN = _word()  # of the current output before the draft, or one of the two below
WRITTEN = _word()  # characters of output at the start of the draft
DRAFTED = _word()  # likewise, with the text that is being composed after them
ANSWER_LOGGED = _word()  # since Python last took an explorer's answers
NO_COLUMN = -1
GUESSED_COLUMN = -2  # an explorer may take it to be 0, if it says so with COLUMN_BIT in READS

# Areas of a fixed size.
X = 1 << 12
MAX_REGISTERS = 1 << 18
MAX_ARITY = 1024
GLOBALS = 4 << 20  # pairs of a name and a value
GLOBALS_END = 5 << 20
HOT = 5 << 20  # labels that the interpreter has run often
HOT_END = 6 << 20
OPERATORS = 6 << 20
OPERATORS_END = DRAFT = 13 << 19  # the text that kernels compose, laid out like a string
LABEL_LIMIT = 8 << 20  # a label is 8 times its number
DISPATCH = 8 << 20  # label -> the address of machine code. The only addresses, and never frozen
COUNTS = 16 << 20
LABELS = 24 << 20
ATOMS = 88 << 20  # atom number -> its text, laid out like a string
CODE = 344 << 20
CODE_END = 600 << 20
STORE = 601 << 20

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
FIRST_FREE_LABEL = 88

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

# What an instruction or a primitive does next. Jumps inside a predicate are multiples of 8.
NEXT = 0
FAIL = 1
JUMP = 2
EXIT = 3

# Bits of READS and WRITES besides those of predicates.
EVERYTHING = 1
GLOBALS_BIT = 2
COLUMN_BIT = 1 << 62
