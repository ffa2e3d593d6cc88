package capfile

import (
	"bufio"
	"encoding/binary"
)

// The layout is that of RFC 1761. pcapgo's reader stops at packets over 4096
// bytes and misplaces the padding of truncated ones, so it is not used.
const (
	snoopHeader = 16
	snoopRecord = 24
)

type snoopFile struct {
	in      *bufio.Reader
	link    Link
	offset  int64
	pending int
}

func openSnoop(in *bufio.Reader) (format, error) {
	header, err := peek(in, snoopHeader)
	if err != nil {
		return nil, err
	}
	file := &snoopFile{in: in, link: linkUnknown, offset: snoopHeader}
	if datalink := binary.BigEndian.Uint32(header[12:]); datalink == 0 || datalink == 4 {
		file.link = LinkEthernet
	}
	return file, skip(in, snoopHeader)
}

func (f *snoopFile) next(p *Packet) error {
	if err := skip(f.in, f.pending); err != nil {
		return err
	}
	f.offset, f.pending = f.offset+int64(f.pending), 0
	record, err := peek(f.in, snoopRecord)
	if err != nil {
		return err
	}
	word := func(i int) uint32 { return binary.BigEndian.Uint32(record[4*i:]) }
	captured, size := word(1), word(2)
	if captured > MaxPacket {
		return tooLong(captured)
	}
	if size < snoopRecord+captured || size > bufferSize {
		return damaged("a record of %d bytes claims a packet of %d", size, captured)
	}
	if record, err = peek(f.in, snoopRecord+int(captured)); err != nil {
		return err
	}
	*p = Packet{
		Time: int64(word(4))*1e9 + int64(word(5))*1e3, Link: f.link, Length: int(max(word(0), captured)),
		Offset: f.offset + snoopRecord, Data: record[snoopRecord:],
	}
	f.pending = int(size)
	return nil
}

func (f *snoopFile) ready(buffered []byte) bool {
	rest := len(buffered) - f.pending - snoopRecord
	return rest >= 0 && uint32(rest) >= binary.BigEndian.Uint32(buffered[f.pending+4:])
}
