"""The abstract machine, written as kernels: Python that also lowers to LLVM. See `kernel`."""
