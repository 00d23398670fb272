"""The native tier. A *region* is the machine code that starts at one hot label and runs on across predicates.

It is made by running the instructions' own definitions on symbolic values, so it counts the same calls and
records the same path as the interpreter. It covers only what the interpreter's samples saw.

| Module | Its job |
|---|---|
| `function`, `values` | The LLVM function being written, and symbolic words with what is known of them |
| `stores` | Memory: loads that need not be made, and stores that are put off, often for good |
| `kernels`, `stepping` | Running one instruction, down each path that was seen |
| `joining` | Where paths meet, and the heads of loops |
| `listing`, `region` | The clause tables, and how far a region reaches through them |
| `tier` | The background thread, and the cache |
"""
