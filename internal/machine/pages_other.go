//go:build !linux

package machine

// PreferLargePages does nothing on this system.
func PreferLargePages([]float32) {}
