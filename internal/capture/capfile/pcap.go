package capfile

import (
	"bufio"
	"encoding/binary"
	"math"

	"github.com/google/gopacket/pcapgo"
)

const (
	pcapHeader = 24
	pcapRecord = 16
	// nanosecondMagic begins a file whose timestamps count nanoseconds, and not microseconds.
	nanosecondMagic = 0xa1b23c4d
)

// pcapFile gives the records where they lie in the buffer. pcapgo would copy each
// one, and refuse those whose captured length exceeds their original length.
type pcapFile struct {
	in        *bufio.Reader
	bigEndian bool
	// unit is how many nanoseconds the fraction of a timestamp counts.
	unit   uint32
	link   Link
	offset int64
	// rest is what has yet to be given of the buffer. The reader is told of the bytes taken only when it must read more.
	rest  []byte
	taken int
}

// pcapOrder gives the byte order of a pcap file that begins with head, or nil for other files.
func pcapOrder(head []byte) binary.ByteOrder {
	switch string(head[:min(len(head), 4)]) {
	case "\xd4\xc3\xb2\xa1", "\x4d\x3c\xb2\xa1":
		return binary.LittleEndian
	case "\xa1\xb2\xc3\xd4", "\xa1\xb2\x3c\x4d":
		return binary.BigEndian
	}
	return nil
}

func openPcap(in *bufio.Reader, order binary.ByteOrder) (format, error) {
	header, err := peek(in, pcapHeader)
	if err != nil {
		return nil, err
	}
	file := &pcapFile{in: in, bigEndian: order == binary.BigEndian, unit: 1000, link: Link(order.Uint32(header[20:])), offset: pcapHeader}
	if order.Uint32(header) == nanosecondMagic {
		file.unit = 1
	}
	// pcapgo checks the header. It adopts a bufio.Reader instead of wrapping it, so the first record is next.
	if _, err := pcapgo.NewReader(in); err != nil {
		return nil, damaged("%v", err)
	}
	return file, nil
}

func (f *pcapFile) word(b []byte) uint32 {
	if f.bigEndian {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (f *pcapFile) next(p *Packet) error {
	if !f.holdsRecord(f.rest) {
		if err := f.fill(); err != nil {
			return err
		}
	}
	header := (*[pcapRecord]byte)(f.rest)
	captured, length := f.word(header[8:]), f.word(header[12:])
	if captured > MaxPacket {
		return tooLong(captured)
	}
	if length < captured || length > math.MaxInt32 {
		length = captured
	}
	size := pcapRecord + int(captured)
	p.Time = int64(f.word(header[:]))*1e9 + int64(f.word(header[4:])*f.unit)
	p.Link, p.Length, p.Offset, p.Data = f.link, int(length), f.offset+pcapRecord, f.rest[pcapRecord:size:size]
	f.offset, f.rest, f.taken = f.offset+int64(size), f.rest[size:], f.taken+size
	return nil
}

// fill reads until rest holds all of the next record, or its header if it is too long.
func (f *pcapFile) fill() error {
	_, _ = f.in.Discard(f.taken) // they are in the buffer
	f.rest, f.taken = nil, 0
	header, err := peek(f.in, pcapRecord)
	if err == nil && f.word(header[8:]) <= MaxPacket {
		_, err = peek(f.in, pcapRecord+int(f.word(header[8:])))
	}
	if err == nil {
		f.rest, _ = f.in.Peek(f.in.Buffered())
	}
	return err
}

func (f *pcapFile) ready(buffered []byte) bool { return f.holdsRecord(buffered[f.taken:]) }

func (f *pcapFile) holdsRecord(b []byte) bool {
	return len(b) >= pcapRecord && uint32(len(b)-pcapRecord) >= f.word(b[8:])
}
