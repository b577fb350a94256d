// Package benchmark holds the Go benchmarks behind docs/performance.md. Each runs a whole command,
// from reading the files to writing JSON. It has no code of its own.
package benchmark
