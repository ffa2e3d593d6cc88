package capfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/google/gopacket"
	"github.com/google/gopacket/pcapgo"
)

const (
	pcapHeader = 24
	pcapRecord = 16
)

type pcapFile struct {
	in     *bufio.Reader
	reader pcapgo.Reader
	order  binary.ByteOrder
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
	file := &pcapFile{in: in, order: order, link: Link(order.Uint32(header[20:])), offset: pcapHeader}
	// pcapgo adopts a bufio.Reader instead of wrapping it, so both read from one position.
	reader, err := pcapgo.NewReader(in)
	if err != nil {
		return nil, damaged("%v", err)
	}
	file.reader = *reader
	// The header's snap length is often wrong, and pcapgo would allocate it.
	file.reader.SetSnaplen(MaxPacket)
	return file, nil
}

func (f *pcapFile) next(p *Packet) error {
	data, info, err := f.reader.ZeroCopyReadPacketData()
	if err != nil {
		if data, err = f.salvage(info, err); err != nil {
			return err
		}
	}
	p.Time, p.Link, p.Length, p.Offset, p.Data = info.Timestamp.UnixNano(), f.link, info.Length, f.offset+pcapRecord, data
	if p.Length < len(data) || p.Length > math.MaxInt32 {
		p.Length = len(data)
	}
	f.offset += pcapRecord + int64(len(data))
	return nil
}

// salvage reads a packet that pcapgo refused only because its captured length exceeds its original length.
// For any other refusal it says what is wrong.
func (f *pcapFile) salvage(info gopacket.CaptureInfo, refusal error) ([]byte, error) {
	switch captured := uint32(info.CaptureLength); {
	case captured > MaxPacket:
		return nil, tooLong(captured)
	case info.CaptureLength > info.Length:
		data := make([]byte, captured)
		if _, refusal = io.ReadFull(f.in, data); refusal == nil {
			return data, nil
		}
	}
	if info.CaptureLength > 0 && errors.Is(refusal, io.EOF) {
		return nil, io.ErrUnexpectedEOF
	}
	return nil, refusal
}

func (f *pcapFile) ready(buffered []byte) bool {
	return len(buffered) >= pcapRecord && uint32(len(buffered)-pcapRecord) >= f.order.Uint32(buffered[8:])
}
