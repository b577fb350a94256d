package bulk

import "syscall"

// advise asks for huge pages. The runtime starts every big allocation on a page, as the call
// requires, and a refusal costs only speed.
func advise(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
