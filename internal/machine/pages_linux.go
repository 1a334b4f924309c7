package machine

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferLargePages asks that a large, new array be mapped in large pages, which
// makes it faster to fill and to read at random.
func PreferLargePages(values []float32) {
	const least = 8 << 20 // Bytes.
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 4*len(values))
	if len(bytes) >= least {
		skip := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // Only a hint.
	}
}
