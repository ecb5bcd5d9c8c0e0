package yosys

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const sampleTime = 10 * time.Millisecond

// memory is what the program and its descendants hold, without the files that they map.
func (g *group) memory() int64 { return treeMemory(strconv.Itoa(g.first)) }

// treeMemory counts nothing for a process that has ended.
func treeMemory(process string) int64 {
	var all, resident, shared int64
	text, _ := os.ReadFile("/proc/" + process + "/statm")
	_, _ = fmt.Fscan(bytes.NewReader(text), &all, &resident, &shared)
	size := (resident - shared) * int64(os.Getpagesize())
	lists, _ := filepath.Glob("/proc/" + process + "/task/*/children")
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(text)) {
			size += treeMemory(child)
		}
	}
	return size
}
