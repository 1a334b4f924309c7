// Package kernel holds all the generated vector code. Package kernelgen/gen describes
// each kernel, in terms of package emit.
//
// A kernel checks no bounds, and may be called only if simd.Allowed has its level.
// The package that calls it has its plain Go twin, and tests one against the other.
package kernel

//go:generate go run ../../kernelgen/gen -out kernels_amd64.s -stubs stubs_amd64.go -pkg kernel
