package capfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

const bufferSize = 2 * MaxPacket

// leastBuffer is what a buffer has beyond a small file, so that the end of the file is seen.
const leastBuffer = 4096

// DamageError ends a capture that could not be read in full. The packets returned before it are good.
type DamageError struct {
	text string
	// final tells that the text is complete, and needs no packet number.
	final bool
}

func (e *DamageError) Error() string { return e.text }

func damaged(format string, args ...any) error {
	return &DamageError{text: fmt.Sprintf(format, args...)}
}

// IsDamage tells whether the bytes of a file are at fault, rather than the attempt to read them.
func IsDamage(err error) bool { return errors.As(err, new(*DamageError)) }

func isCutOrDamaged(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) || IsDamage(err) }

// format reads the packets of one file format.
type format interface {
	next(*Packet) error
	// ready tells whether the buffered bytes hold all of the next packet.
	ready(buffered []byte) bool
}

// Reader reads the packets of a capture, telling its format by content.
type Reader struct {
	// Format is "pcap", "pcapng" or "snoop". For an archive it is "pcapng", the format of the merged captures.
	Format string
	// Packed tells that the file is compressed in any way, or is an archive. Offsets then count in what Unpack gives.
	Packed  bool
	in      *bufio.Reader
	format  format
	packets int
}

// NewReader reads the file header. It takes all that Unpack takes, with the default options.
// If the content is no capture, the error is a *NotCaptureError that says what it seems to be.
// An archive is unpacked by the first call of Next, which returns any refusal.
func NewReader(r io.Reader) (*Reader, error) {
	return newReader(r, isPacked, Unzipped)
}

// NewLiveReader is NewReader for a stream that is being captured. It takes only a plain or
// gzipped capture, so the sender cannot make it use temporary files or much memory.
func NewLiveReader(r io.Reader) (*Reader, error) {
	return newReader(r, IsGzip, gzipCompression.reader)
}

// newReader reads through unpack if accepts says so of the head of r.
func newReader(r io.Reader, accepts func(head []byte) bool, unpack func(io.Reader) io.Reader) (*Reader, error) {
	size := bufferSize
	// Shares and masked exports read many small captures from memory.
	if inMemory, ok := r.(*bytes.Reader); ok {
		size = min(size, inMemory.Len()+leastBuffer)
	}
	in := bufio.NewReaderSize(r, size)
	head, err := peekHead(in)
	if err != nil {
		return nil, headerError(err, "capture")
	}
	packed := accepts(head)
	if packed {
		in = bufio.NewReaderSize(unpack(in), bufferSize)
	}
	reader, err := newPlainReader(in, maxFileInterfaces)
	if err == nil {
		reader.Packed = packed
	}
	return reader, err
}

func newPlainReader(in *bufio.Reader, maxInterfaces int) (*Reader, error) {
	head, err := peekHead(in)
	if err != nil {
		return nil, headerError(err, "compressed")
	}
	reader := &Reader{Format: formatOf(head), in: in}
	switch reader.Format {
	case "pcap":
		reader.format, err = openPcap(in, pcapOrder(head))
	case "pcapng":
		reader.format, err = openPcapng(in, maxInterfaces)
	case "snoop":
		reader.format, err = openSnoop(in)
	default:
		return nil, notCapture(head)
	}
	if err != nil {
		return nil, headerError(err, reader.Format)
	}
	return reader, nil
}

// Next reads a packet into p; p.Data is valid until the next call. The error is io.EOF at
// a clean end, a *DamageError, a refusal as by a Stream, or that of the underlying reader.
func (r *Reader) Next(p *Packet) error {
	err := r.format.next(p)
	if err == nil {
		r.packets++
		return nil
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return damaged("the file is cut off after packet %d; the whole packets were kept", r.packets)
	}
	if damage, ok := errors.AsType[*DamageError](err); ok && !damage.final {
		return damaged("the file is damaged after packet %d (%v); the packets before were kept", r.packets, err)
	}
	return err
}

// Ready tells whether Next can return without waiting for input.
func (r *Reader) Ready() bool {
	buffered, _ := r.in.Peek(r.in.Buffered())
	return r.format.ready(buffered)
}

// headerError turns damage in the header of a file into a refusal, since nothing can be kept.
func headerError(err error, kind string) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return &NotCaptureError{seems: "a " + kind + " file that ends inside its header"}
	case IsDamage(err):
		return &NotCaptureError{seems: fmt.Sprintf("a damaged %s file (%v)", kind, err)}
	}
	return err
}

// peek gives the next n bytes. The error is io.EOF only if none is left.
func peek(in *bufio.Reader, n int) ([]byte, error) {
	data, err := in.Peek(n)
	// A buffer is smaller than a record only if it is larger than the whole file.
	if err != nil && len(data) > 0 && (errors.Is(err, io.EOF) || errors.Is(err, bufio.ErrBufferFull)) {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

func skip(in *bufio.Reader, n int) error {
	_, err := in.Discard(n)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func tooLong(length uint32) error {
	return damaged("a packet claims %d bytes, and the limit is %d", length, MaxPacket)
}
