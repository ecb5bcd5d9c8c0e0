package source

import (
	"bytes"
	"io"
	"os"
	"sync"
)

// Head returns the start of what [ReadText] would, so that a caller can tell the
// kind of a file. Standard input stays to be read. The result is nil for a file
// that cannot be read, for any other stream, and for a large compressed file.
func Head(path string) []byte {
	const size, largestCompressed = 64 << 10, 4 << 20
	data := rawHead(path, size)
	if format, _, _ := openCompressed(data); format != "" {
		_, r, err := openCompressed(rawHead(path, largestCompressed))
		if err != nil {
			return nil
		}
		data, _ = io.ReadAll(io.LimitReader(r, size)) // Reading in earnest reports the fault.
	}
	text, _ := Text(data)
	return text
}

// rawHead returns up to size bytes.
func rawHead(path string, size int) []byte {
	if path == Stdin {
		data, _ := stdin.read(true)
		return data[:min(len(data), size)]
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var data bytes.Buffer
	_, _ = data.ReadFrom(io.LimitReader(file, int64(size))) // Reading in earnest reports the fault.
	return data.Bytes()
}

// heldInput is standard input, which the system gives only once.
type heldInput struct {
	sync.Mutex
	held bool
	data []byte
	err  error
}

var stdin heldInput

// read returns all of the input. With keep, the next call returns it again.
func (in *heldInput) read(keep bool) ([]byte, error) {
	in.Lock()
	defer in.Unlock()
	if !in.held {
		in.data, in.err = readAll(os.Stdin, 0)
	}
	data := in.data
	if in.held = keep; !keep {
		in.data = nil
	}
	return data, in.err
}
