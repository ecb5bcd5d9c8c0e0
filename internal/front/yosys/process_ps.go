//go:build unix && !linux

package yosys

import (
	"fmt"
	"os/exec"
	"strings"
	"time"
)

const sampleTime = 250 * time.Millisecond

// memory is what the members hold. Without C, only ps tells that here.
func (g *group) memory() (size int64) {
	table, _ := exec.Command("/bin/ps", "-A", "-o", "pgid=", "-o", "rss=").Output() // the time limit still holds
	for line := range strings.Lines(string(table)) {
		var leader, kibibytes int64
		if _, err := fmt.Sscan(line, &leader, &kibibytes); err == nil && leader == int64(g.leader.Process.Pid) {
			size += kibibytes << 10
		}
	}
	return size
}
