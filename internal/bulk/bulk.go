// Package bulk allocates slices of many megabytes so that filling them takes few page faults.
package bulk

import "unsafe"

// hugePage is the size of the pages that Make asks for. Smaller slices gain nothing.
const hugePage = 2 << 20

// Make is make([]T, n). On Linux it also asks the kernel to back a big slice with huge pages.
func Make[T any](n int) []T {
	s := make([]T, n)
	var item T
	if size := n * int(unsafe.Sizeof(item)); size >= hugePage {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
