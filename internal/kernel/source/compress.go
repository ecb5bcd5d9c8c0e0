package source

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// decompress returns data itself unless it begins as a compressed stream does.
func decompress(data []byte) ([]byte, error) {
	format, r, err := openCompressed(data)
	if format == "" {
		return data, nil
	}
	if err == nil {
		data, err = readAll(r, len(data))
	}
	switch {
	case err == nil:
		return data, nil
	case errors.Is(err, errTooLarge):
		return nil, fmt.Errorf("the %s data unpacks to something %w", format, err)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return nil, fmt.Errorf("the %s data is cut short", format)
	}
	return nil, fmt.Errorf("cannot unpack the %s data: %w", format, err)
}

func openCompressed(data []byte) (format string, r io.Reader, err error) {
	begins := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	errUnsupported := errors.New("only gzip, bzip2 and xz are read; unpack it first")
	switch {
	case begins("\x1f\x8b"):
		r, err = gzip.NewReader(bytes.NewReader(data))
		return "gzip", r, err
	case begins("BZh"):
		return "bzip2", bzip2.NewReader(bytes.NewReader(data)), nil
	case begins("\xfd7zXZ\x00"):
		r, err = openXZ(data)
		return "xz", r, err
	case begins("\x28\xb5\x2f\xfd"):
		return "zstd", nil, errUnsupported
	case begins("PK\x03\x04"):
		return "zip", nil, errUnsupported
	}
	return "", nil, nil
}

// openXZ guards the decoder, which takes input that ends at or in a block header
// for a whole stream. The format allows zeros after a stream, and with enough of
// them such a header fails its checksum instead.
func openXZ(data []byte) (io.Reader, error) {
	const footerMagic, longestHeader = "YZ", 1024
	if !bytes.HasSuffix(bytes.TrimRight(data, "\x00"), []byte(footerMagic)) {
		return nil, io.ErrUnexpectedEOF
	}
	if err := checkDictionaries(data); err != nil {
		return nil, err
	}
	return xz.NewReader(io.MultiReader(bytes.NewReader(data), bytes.NewReader(make([]byte, longestHeader))))
}

// checkDictionaries refuses an xz file with a block that asks for a dictionary
// above MaxSize, since the decoder allocates it on the header's word alone.
// Block headers lie on multiples of four bytes, and are known by their checksum.
func checkDictionaries(data []byte) error {
	for ; len(data) >= 4; data = data[4:] {
		end := 4 * int(data[0])
		if end == 0 || end+4 > len(data) {
			continue
		}
		size := dictionarySize(data[:end])
		if size > MaxSize && crc32.ChecksumIEEE(data[:end]) == binary.LittleEndian.Uint32(data[end:]) {
			return fmt.Errorf("it needs a dictionary of %d MiB, and the limit is %d MiB", size>>20, MaxSize>>20)
		}
	}
	return nil
}

// dictionarySize returns what an xz block header asks for, or 0 if it is not the
// header of a plain LZMA2 block.
func dictionarySize(header []byte) int64 {
	const hasPackedSize, hasPlainSize, lzma2 = 0x40, 0x80, 0x21
	flags, rest := header[1], header[2:]
	for _, field := range []byte{hasPackedSize, hasPlainSize} {
		if flags&field != 0 {
			_, n := binary.Uvarint(rest)
			rest = rest[max(n, 0):]
		}
	}
	id, n := binary.Uvarint(rest)
	if id != lzma2 || len(rest) < n+2 {
		return 0
	}
	size, err := lzma.DecodeDictCap(rest[n+1])
	if err != nil {
		return 0
	}
	return size
}
