package capfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// A header says how much memory its decompressor needs. These limits admit xz -9 and zstd --long.
const (
	maxXZDictionary = 64 << 20
	maxZstdWindow   = 128 << 20
)

// compression is a way to compress a single file.
type compression struct {
	name string
	open func(io.Reader) (io.Reader, error)
}

var (
	gzipCompression  = &compression{"gzip", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }}
	bzip2Compression = &compression{"bzip2", func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }}
	xzCompression    = &compression{"xz", func(r io.Reader) (io.Reader, error) {
		return xz.ReaderConfig{DictCap: maxXZDictionary}.NewReader(r)
	}}
	zstdCompression = &compression{"zstd", func(r io.Reader) (io.Reader, error) {
		// With a concurrency of 1 the decoder starts no goroutines, and need not be closed.
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	}}
)

// compressionOf tells how a file that begins with head is compressed, or gives nil.
func compressionOf(head []byte) *compression {
	has := func(offset int, magic string) bool { return hasMagic(head, offset, magic) }
	switch {
	case isTar(head): // it begins with a file name, which may look like any signature
		return nil
	case IsGzip(head):
		return gzipCompression
	case has(0, "\xfd7zXZ\x00"):
		return xzCompression
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && head[0]>>4 == 5: // pzstd begins with a skippable frame
		return zstdCompression
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38\x50\x90")):
		return bzip2Compression
	}
	return nil
}

// IsGzip tells whether a file that begins with head is gzipped.
func IsGzip(head []byte) bool { return hasMagic(head, 0, "\x1f\x8b") }

func hasMagic(head []byte, offset int, magic string) bool {
	return len(head) > offset && bytes.HasPrefix(head[offset:], []byte(magic))
}

// reader decompresses r. Its errors are those of r, io.EOF, io.ErrUnexpectedEOF or a *DamageError.
func (c *compression) reader(r io.Reader) io.Reader {
	source := &errorRecorder{Reader: r}
	decoder, err := c.open(bufio.NewReaderSize(source, 64<<10))
	if err != nil {
		decoder = failingReader{err}
	}
	return &decoderReader{decoder, source}
}

// errorRecorder remembers whether its reader failed.
type errorRecorder struct {
	io.Reader
	err error
}

func (r *errorRecorder) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

// classify sorts out the error of a decoder that reads from r. The decoders'
// errors have no common type, but if r did not fail, the bytes are at fault.
func (r *errorRecorder) classify(err error) error {
	switch {
	case err == nil:
		return nil
	case r.err != nil:
		return r.err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return io.ErrUnexpectedEOF
	case errors.Is(err, io.EOF):
		return io.EOF
	}
	return damaged("%v", err)
}

// decoderReader reads from a decoder and classifies its errors.
type decoderReader struct {
	decoder io.Reader
	source  *errorRecorder
}

func (r *decoderReader) Read(b []byte) (int, error) {
	n, err := r.decoder.Read(b)
	return n, r.source.classify(err)
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }
