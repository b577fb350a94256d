//go:build unix

package sheet

import (
	"os"
	"syscall"
)

// mapFile gives a file's bytes without copying them.
func mapFile(file *os.File, size int) (data []byte, release func(), ok bool) {
	data, err := syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_PRIVATE)
	return data, func() { _ = syscall.Munmap(data) }, err == nil
}
