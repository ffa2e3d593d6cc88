package capfile

import (
	"bufio"
	"encoding/binary"

	"github.com/google/gopacket/pcapgo"
)

const (
	pcapHeader = 24
	pcapRecord = 16
)

type pcapFile struct {
	_      Apart
	in     *bufio.Reader
	reader pcapgo.Reader
	order  binary.ByteOrder
	link   Link
	offset int64
	_      Apart
}

func pcapOrder(magic []byte) binary.ByteOrder {
	switch string(magic) {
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
	record, err := peek(f.in, pcapRecord)
	if err != nil {
		return err
	}
	captured := f.order.Uint32(record[8:])
	if captured > MaxPacket {
		return tooLong(captured)
	}
	if record, err = peek(f.in, pcapRecord+int(captured)); err != nil {
		return err
	}
	if original := f.order.Uint32(record[12:]); original < captured || int32(original) < 0 {
		f.order.PutUint32(record[12:], captured) // pcapgo would refuse the packet
	}
	data, info, err := f.reader.ZeroCopyReadPacketData()
	if err != nil {
		return damaged("%v", err)
	}
	*p = Packet{Time: info.Timestamp.UnixNano(), Link: f.link, Length: info.Length, Offset: f.offset + pcapRecord, Data: data}
	f.offset += pcapRecord + int64(captured)
	return nil
}

func (f *pcapFile) ready(buffered []byte) bool {
	return len(buffered) >= pcapRecord && uint32(len(buffered)-pcapRecord) >= f.order.Uint32(buffered[8:])
}
