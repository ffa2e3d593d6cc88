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
	record, err := f.record()
	if err != nil {
		return err
	}
	captured, length := f.word(record[8:]), f.word(record[12:])
	if captured > MaxPacket {
		return tooLong(captured)
	}
	if length < captured || length > math.MaxInt32 {
		length = captured
	}
	size := pcapRecord + int(captured)
	p.Time = int64(f.word(record))*1e9 + int64(f.word(record[4:])*f.unit)
	p.Link, p.Length, p.Offset, p.Data = f.link, int(length), f.offset+pcapRecord, record[pcapRecord:size:size]
	f.offset += int64(size)
	return skip(f.in, size)
}

// record gives bytes that begin with the next record. They hold all of it, unless it is too long.
func (f *pcapFile) record() ([]byte, error) {
	if buffered, _ := f.in.Peek(f.in.Buffered()); f.ready(buffered) {
		return buffered, nil
	}
	header, err := peek(f.in, pcapRecord)
	if err != nil || f.word(header[8:]) > MaxPacket {
		return header, err
	}
	return peek(f.in, pcapRecord+int(f.word(header[8:])))
}

func (f *pcapFile) ready(buffered []byte) bool {
	return len(buffered) >= pcapRecord && uint32(len(buffered)-pcapRecord) >= f.word(buffered[8:])
}
