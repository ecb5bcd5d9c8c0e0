package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"unicode"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// MaxSize is the most bytes in a file, before and after decompression.
const MaxSize = 256 << 20

var errTooLarge = fmt.Errorf("larger than the limit of %d MiB", MaxSize>>20)

// Name returns what messages call the file at path. One with a control character is
// quoted, so that it cannot pose as another line.
func Name(path string) string {
	if path == Stdin {
		return "<stdin>"
	}
	if strings.ContainsFunc(path, unicode.IsControl) {
		return strconv.Quote(path)
	}
	return path
}

// ReadFile returns the content of the file at path, or of standard input for
// [Stdin], decompressed if it is gzip, bzip2 or xz. Errors begin with its [Name].
func ReadFile(path string) ([]byte, error) {
	data, err := readRaw(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err == nil {
		data, err = decompress(data)
	}
	if err == nil && bytes.HasPrefix(data, []byte("version https://git-lfs.")) {
		err = errors.New(`this is a Git LFS pointer, not the file itself; run "git lfs pull"`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return data, nil
}

// ReadText is [ReadFile] and then [Text].
func ReadText(path string) ([]byte, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	if data, err = Text(data); err != nil {
		return nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return data, nil
}

func readRaw(path string) ([]byte, error) {
	if path == Stdin {
		return stdin.read(false)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Size() > MaxSize:
		return nil, errTooLarge
	}
	return readAll(file, int(info.Size()))
}

// readAll reads r, which likely holds size bytes. It gathers pieces, so that a
// stream past the limit is refused without ever being copied.
func readAll(r io.Reader, size int) ([]byte, error) {
	const smallest, largest = 512, 4 << 20
	var pieces [][]byte
	piece, total := make([]byte, 0, size+smallest), 0
	for {
		n, err := r.Read(piece[len(piece):cap(piece)])
		piece, total = piece[:len(piece)+n], total+n
		switch {
		case total > MaxSize:
			return nil, errTooLarge
		case err == io.EOF && pieces == nil:
			return piece, nil
		case err == io.EOF:
			return join(append(pieces, piece)), nil
		case err != nil:
			return nil, err
		case len(piece) == cap(piece):
			pieces, piece = append(pieces, piece), make([]byte, 0, min(total, largest))
		}
	}
}

// join collects large pieces at once. Else the collector would count the data twice,
// and let the heap grow to four times its size.
func join(pieces [][]byte) []byte {
	const large = 32 << 20
	data := bytes.Join(pieces, nil)
	if clear(pieces); len(data) > large {
		runtime.GC()
	}
	return data
}
