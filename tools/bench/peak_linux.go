package main

import (
	"os"
	"syscall"
)

func peakBytes(state *os.ProcessState) int64 {
	return 1024 * int64(state.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // 32 bits on some systems
}
