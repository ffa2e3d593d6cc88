// Package capfile reads pcap, pcapng and snoop files and writes pcapng. It is
// the one place that guards gopacket's readers against hostile files.
package capfile

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// MaxPacket is the longest packet that is read: libpcap's own maximum.
const MaxPacket = 256 << 10

const bufferSize = 2 * MaxPacket

// Link is a link type of the tcpdump.org registry. gopacket's has only 8 bits.
type Link uint16

// The link types that starhash decodes.
const (
	LinkNull       Link = 0
	LinkEthernet   Link = 1
	LinkRawBSD     Link = 12
	LinkRawOpenBSD Link = 14
	LinkRaw        Link = 101
	LinkLoop       Link = 108
	LinkSLL        Link = 113
	LinkMTP2Header Link = 139
	LinkMTP2       Link = 140
	LinkMTP3       Link = 141
	LinkSCCP       Link = 142
	LinkIPv4       Link = 228
	LinkIPv6       Link = 229
	LinkSCTP       Link = 248
	LinkSLL2       Link = 276
	linkUnknown    Link = 0xffff
)

// Packet is one record of a capture.
type Packet struct {
	// Time counts nanoseconds since 1970.
	Time int64
	Link Link
	// Probe names the live source of a recorded packet. The traffic of two probes never mixes.
	Probe string
	// Excerpt tells that packets were left out on purpose, so a gap before this one is no loss.
	Excerpt bool
	// Length is the length on the wire; Writer takes 0 for len(Data).
	Length int
	// Offset is where Data starts in the file, after decompression.
	Offset int64
	Data   []byte
}

// DamageError says that the file cannot be read beyond the packets already returned.
type DamageError struct{ text string }

func (e *DamageError) Error() string { return e.text }

func damaged(format string, args ...any) error {
	return &DamageError{fmt.Sprintf(format, args...)}
}

type format interface {
	next(*Packet) error
	// ready tells whether the buffered bytes hold the next packet whole.
	ready(buffered []byte) bool
}

// Reader reads the packets of a capture, telling its format by content.
type Reader struct {
	// Format is "pcap", "pcapng" or "snoop".
	Format string
	// Gzipped tells that offsets are not those of the file as given.
	Gzipped bool
	in      *bufio.Reader
	format  format
	packets int
}

// NewReader reads the file header. If the content is no capture, the error is
// a *NotCaptureError that says what it seems to be.
func NewReader(r io.Reader) (*Reader, error) {
	reader := &Reader{in: buffered(r)}
	magic, err := reader.in.Peek(4)
	if IsGzip(magic) {
		unzipped, zipErr := gzip.NewReader(reader.in)
		if zipErr != nil {
			return nil, headerError(zipErr, "gzip")
		}
		reader.in, reader.Gzipped = buffered(unzipped), true
		magic, err = reader.in.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, headerError(err, "gzip")
	}
	switch order := pcapOrder(magic); {
	case order != nil:
		reader.Format = "pcap"
		reader.format, err = openPcap(reader.in, order)
	case bytes.Equal(magic, []byte{0x0a, 0x0d, 0x0d, 0x0a}):
		reader.Format = "pcapng"
		reader.format, err = openPcapng(reader.in)
	case string(magic) == "snoo":
		reader.Format = "snoop"
		reader.format, err = openSnoop(reader.in)
	default:
		head, _ := reader.in.Peek(min(reader.in.Buffered(), 512))
		return nil, notCapture(head)
	}
	if err != nil {
		return nil, headerError(err, reader.Format)
	}
	return reader, nil
}

func buffered(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(r, bufferSize) }

// IsGzip tells whether a file that begins with head is gzipped.
func IsGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1f, 0x8b}) }

// Next reads a packet into p; p.Data is valid until the next call. The error
// is io.EOF at a clean end, a *DamageError, or that of the underlying reader.
func (r *Reader) Next(p *Packet) error {
	err := r.format.next(p)
	if err == nil {
		r.packets++
		return nil
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return damaged("the file is cut off after packet %d; the whole packets were kept", r.packets)
	case IsDamage(err):
		return damaged("the file is damaged after packet %d (%v); the packets before were kept", r.packets, err)
	}
	return err
}

// Ready tells whether Next can return without waiting for input.
func (r *Reader) Ready() bool {
	buffered, _ := r.in.Peek(r.in.Buffered())
	return r.format.ready(buffered)
}

// IsDamage tells an error in the bytes from one in reading them.
func IsDamage(err error) bool {
	var damage *DamageError
	var corrupt flate.CorruptInputError
	return errors.As(err, &damage) || errors.As(err, &corrupt) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader)
}

func headerError(err error, kind string) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return &NotCaptureError{"a " + kind + " file that ends inside its header"}
	case IsDamage(err):
		return &NotCaptureError{fmt.Sprintf("a damaged %s file (%v)", kind, err)}
	}
	return err
}

// peek gives the next n bytes. The end of the file is clean only before the first of them.
func peek(in *bufio.Reader, n int) ([]byte, error) {
	data, err := in.Peek(n)
	if err != nil && len(data) > 0 && errors.Is(err, io.EOF) {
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

// Unzipped gives the content of r, decompressed if it is gzipped.
func Unzipped(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	const longestUsualHeader = 1024
	if head, _ := in.Peek(2); IsGzip(head) {
		// A bad header is left for NewReader to describe.
		head, _ = in.Peek(longestUsualHeader)
		if _, err := gzip.NewReader(bytes.NewReader(head)); err == nil {
			if unzipped, err := gzip.NewReader(in); err == nil {
				return unzipped
			}
		}
	}
	return in
}
