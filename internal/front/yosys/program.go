package yosys

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
)

// Identity tells one Yosys from another without starting it, by the place, the size and the time of
// its file. The default program is "yosys".
func Identity(program string) (string, error) {
	path, err := locate(cmp.Or(program, "yosys"))
	if err != nil {
		return "", err
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s %d %d", path, info.Size(), info.ModTime().UnixNano()), nil
}
