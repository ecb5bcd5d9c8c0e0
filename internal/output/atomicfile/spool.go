package atomicfile

import (
	"bytes"
	"io"
	"os"
)

// Spool keeps what is written to it until a file can be made of it: the latest bytes in memory,
// and the others in a temporary file.
type Spool struct {
	// Folder is for that file, or empty for the system's choice.
	Folder string
	// InMemory is about the most bytes that are held without it.
	InMemory int

	file *os.File
	size int64
	tail bytes.Buffer
}

func (s *Spool) Write(data []byte) (_ int, err error) {
	if s.tail.Len() > s.InMemory {
		if s.file == nil {
			if s.file, err = os.CreateTemp(s.Folder, ".headway-*.tmp"); err != nil {
				return 0, err
			}
			_ = os.Remove(s.file.Name()) // where an open file can go, a kill leaves nothing
		}
		written, err := s.tail.WriteTo(s.file)
		if s.size += written; err != nil {
			return 0, err
		}
	}
	return s.tail.Write(data)
}

// Reader returns all that was written. It is good until the next Write.
func (s *Spool) Reader() io.Reader {
	return io.MultiReader(io.NewSectionReader(s.file, 0, s.size), bytes.NewReader(s.tail.Bytes()))
}

// Close removes the temporary file.
func (s *Spool) Close() {
	if s.file != nil {
		s.file.Close()
		_ = os.Remove(s.file.Name()) // it may be gone already
	}
}
