package capfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// The limits on what is unpacked and merged.
const (
	// DefaultMaxSize is the size limit if Options give none.
	DefaultMaxSize = 4 << 30
	// MaxMembers limits the inputs of a merge, and the entries of all its archives together.
	MaxMembers = 4096
	// MaxOverlap limits how many of the merged captures may cover the same moment. Each takes up to 1 MiB of memory.
	MaxOverlap = 256
)

// Options say how Unpack and Merge work. The zero value is valid.
type Options struct {
	// MaxSize limits the bytes that are unpacked, or copied to a temporary file.
	// It does not apply to one capture that is plain or gzipped.
	MaxSize int64
	// TempDir is the folder for temporary files, by default the system's.
	TempDir string
	// Warn is told of each file that is skipped or damaged. If it is nil,
	// the stream ends in a *DamageError with all warnings, instead of io.EOF.
	Warn func(text string)
}

// TooLargeError refuses input that unpacks to more than Options.MaxSize.
type TooLargeError struct{ Limit int64 }

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("it unpacks to more than the limit of %d bytes", e.Limit)
}

// Stream is the bytes of one plain capture, made from compressed, archived or several files.
// Nothing is read from them before the first Read.
//
// Read refuses input with a *NotCaptureError, an *ArchiveError or a *TooLargeError. After a
// *DamageError or io.ErrUnexpectedEOF, what was read before is a capture that can be used.
type Stream struct {
	open      func() (io.Reader, error)
	content   io.Reader
	merger    *merger
	fromFiles bool
}

// Unpack gives the capture in r, which is told by content. A plain capture is passed through. One that is
// compressed with gzip, xz, zstd or bzip2 is decompressed. The captures in a zip or tar archive are merged as by Merge.
func Unpack(r io.Reader, options Options) *Stream {
	m := newMerger(options)
	return &Stream{merger: m, fromFiles: IsFile(r), open: func() (io.Reader, error) {
		file, err := openFile(r)
		switch {
		case err != nil:
			return nil, err
		case file.isArchive():
			return m.start(func() error { return m.addOpened("", file) }), nil
		case file.compression == nil || file.compression == gzipCompression:
			return file.content, nil
		}
		return m.inputBytes.limit(file.content), nil
	}}
}

// Unzipped is Unpack with the default options.
func Unzipped(r io.Reader) io.Reader { return Unpack(r, Options{}) }

// Merge gives one pcapng with the packets of several files in order of time. It calls next for each file
// until that returns io.EOF. A file may be anything that Unpack reads; one that holds no capture is
// skipped with a warning.
//
// Each file is read to its end before next is called again, so the parts of a form will do. The exception is a
// plain capture that is an io.ReaderAt and io.Seeker: it is read in place, and must stay open as long as the Stream.
func Merge(next func() (name string, r io.Reader, err error), options Options) *Stream {
	m := newMerger(options)
	return &Stream{merger: m, fromFiles: true, content: m.start(func() error { return m.addAll(next) })}
}

func (s *Stream) Read(b []byte) (int, error) {
	if s.content == nil {
		var err error
		if s.content, err = s.open(); err != nil {
			s.content = failingReader{err}
		}
	}
	return s.content.Read(b)
}

// Close removes the temporary files. Reading to the end does so too.
func (s *Stream) Close() error { return s.merger.close() }

// IsFile tells a file from a pipe or connection, whose reads may wait without end.
func IsFile(r io.Reader) bool {
	switch r := r.(type) {
	case *Stream:
		return r.fromFiles
	case io.Seeker:
		_, err := r.Seek(0, io.SeekCurrent)
		return err == nil
	}
	return false
}

// PlainFile gives r for random access, if it is a file at its start that is neither compressed nor an archive.
func PlainFile(r io.Reader) (io.ReaderAt, bool) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, false
	}
	if at, err := file.Seek(0, io.SeekCurrent); err != nil || at != 0 {
		return nil, false
	}
	head := make([]byte, headSize)
	n, err := file.ReadAt(head, 0)
	return file, (err == nil || errors.Is(err, io.EOF)) && !isPacked(head[:n])
}

// isPacked tells from the head of a file whether it is compressed or an archive.
func isPacked(head []byte) bool {
	return formatOf(head) == "" && (compressionOf(head) != nil || isZip(head) || isTar(head))
}

// openedFile is a file with its compression, if any, taken off.
type openedFile struct {
	content     io.Reader
	compression *compression
	// head is the beginning of content.
	head []byte
}

func (f *openedFile) isArchive() bool {
	return formatOf(f.head) == "" && (isZip(f.head) || isTar(f.head))
}

func openFile(r io.Reader) (*openedFile, error) {
	file := &openedFile{content: r}
	if err := file.peekHead(); err != nil {
		return nil, headerError(err, "capture")
	}
	if !isPacked(file.head) || file.isArchive() {
		return file, nil
	}
	file.compression = compressionOf(file.head)
	file.content = file.compression.reader(file.content)
	if err := file.peekHead(); err != nil {
		return nil, headerError(err, file.compression.name)
	}
	if isPacked(file.head) && !file.isArchive() {
		return nil, &NotCaptureError{"compressed twice", unpackFirst}
	}
	return file, nil
}

func (f *openedFile) peekHead() (err error) {
	in := bufio.NewReader(&stickyReader{r: f.content})
	f.content = in
	f.head, err = peekHead(in)
	return err
}

// stickyReader repeats its reader's first error. bufio reports an error only once, so a Peek would lose it.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(b []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(b)
	}
	return n, s.err
}

// budget is a number of bytes that several readers share.
type budget struct{ used, max int64 }

func newBudget(options Options) budget { return budget{max: cmp.Or(options.MaxSize, DefaultMaxSize)} }

// limit gives a reader that fails with a *TooLargeError once the budget is spent.
func (b *budget) limit(r io.Reader) io.Reader { return &budgetReader{r, b} }

type budgetReader struct {
	r      io.Reader
	budget *budget
}

func (r *budgetReader) Read(b []byte) (int, error) {
	n, err := r.r.Read(b)
	if r.budget.used += int64(n); r.budget.used > r.budget.max {
		return 0, &TooLargeError{r.budget.max}
	}
	return n, err
}

// warnings collects what a merge skipped or found damaged.
type warnings struct {
	texts   []string
	omitted int
}

func (w *warnings) add(format string, args ...any) {
	const maxListed = 20
	if len(w.texts) == maxListed {
		w.omitted++
		return
	}
	w.texts = append(w.texts, fmt.Sprintf(format, args...))
}

// deliver passes the warnings on as Options.Warn describes, and gives the error that ends the stream.
func (w *warnings) deliver(warn func(string)) error {
	if w.omitted > 0 {
		w.texts = append(w.texts, fmt.Sprintf("more files were skipped or damaged: %d", w.omitted))
	}
	if warn == nil && len(w.texts) > 0 {
		return &DamageError{text: strings.Join(w.texts, ". "), final: true}
	}
	for _, text := range w.texts {
		warn(text)
	}
	return io.EOF
}
