package capfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
	"strings"

	"github.com/google/gopacket/pcapgo"

	"starhash/internal/verdict"
)

const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockObsolete  = 2
	blockSimple    = 3
	blockEnhanced  = 6

	optionName        = 2
	optionDescription = 3
	optionResolution  = 9
	optionTimeOffset  = 14

	blockFraming      = 12
	packetHeader      = 28
	maxFileInterfaces = 1 << 16

	// probeMark is the description of an interface that stands for a live source.
	probeMark = "starhash probe"
	// excerptMark is the comment of an interface whose packets were picked from a capture without gaps.
	excerptMark   = "starhash excerpt"
	optionComment = 1
)

type ngInterface struct {
	link      Link
	probe     string
	excerpt   bool
	snapshot  uint32
	perSecond uint64
	epoch     int64
}

// ngFile hands pcapgo one checked packet block at a time. Unguarded, pcapgo
// allocates any length a block claims, indexes short options, divides by zero
// on odd time resolutions, rounds binary ones, and reports no offsets.
type ngFile struct {
	in            *bufio.Reader
	order         binary.ByteOrder
	interfaces    []ngInterface
	maxInterfaces int
	offset        int64
	// reader reads from checked, which gives it the bytes of block.
	block    []byte
	checked  bytes.Reader
	reader   *pcapgo.NgReader
	lastTime int64
	// carried is for the next packet.
	carried *bytes.Buffer
}

func openPcapng(in *bufio.Reader, maxInterfaces int) (format, error) {
	file := &ngFile{in: in, maxInterfaces: maxInterfaces}
	if _, _, err := file.blockHeader(); err != nil {
		return nil, err
	}
	// pcapgo makes its buffer as large as the snap length, and lets it grow for a longer packet.
	const usualPacket = 2048
	file.checked.Reset(appendInterface(appendSection(nil), interfaceKey{link: LinkEthernet}, usualPacket))
	var err error
	file.reader, err = pcapgo.NewNgReader(&file.checked, pcapgo.DefaultNgReaderOptions)
	return file, err
}

func (f *ngFile) blockHeader() (kind uint32, size int, err error) {
	header, err := peek(f.in, blockFraming)
	if err != nil {
		return 0, 0, err
	}
	if binary.BigEndian.Uint32(header) == blockSection {
		switch string(header[8:]) {
		case "\x1a\x2b\x3c\x4d":
			f.order = binary.BigEndian
		case "\x4d\x3c\x2b\x1a":
			f.order = binary.LittleEndian
		default:
			return 0, 0, damaged("a section has no byte-order mark")
		}
		f.interfaces = f.interfaces[:0]
	}
	length := f.order.Uint32(header[4:])
	if length < blockFraming || length%4 != 0 || length > math.MaxInt32 {
		return 0, 0, damaged("a block claims %d bytes", length)
	}
	return f.order.Uint32(header), int(length), nil
}

func isPacketBlock(kind uint32) bool {
	return kind == blockEnhanced || kind == blockSimple || kind == blockObsolete
}

func (f *ngFile) next(p *Packet) error {
	for {
		kind, size, err := f.blockHeader()
		if err != nil {
			return err
		}
		if isPacketBlock(kind) || kind == blockInterface || kind == blockCarried && size <= bufferSize {
			if err = f.readBlock(kind, size, p); err != nil {
				return err
			}
		}
		f.offset += int64(size)
		if err = skip(f.in, size); err != nil || isPacketBlock(kind) {
			return err
		}
	}
}

func (f *ngFile) readBlock(kind uint32, size int, p *Packet) error {
	if size > bufferSize {
		return tooLong(uint32(size))
	}
	block, err := peek(f.in, size)
	if err != nil {
		return err
	}
	if f.order.Uint32(block[size-4:]) != uint32(size) {
		return damaged("the two lengths of a block differ")
	}
	switch kind {
	case blockInterface:
		return f.addInterface(block[8 : size-4])
	case blockCarried:
		return f.addCarried(block)
	}
	return f.readPacket(kind, block[:size-4], p)
}

func (f *ngFile) addInterface(body []byte) error {
	if len(body) < 8 {
		return damaged("an interface block is too short")
	}
	if len(f.interfaces) == f.maxInterfaces {
		return damaged("more than %d interfaces", f.maxInterfaces)
	}
	added := ngInterface{link: Link(f.order.Uint16(body)), snapshot: f.order.Uint32(body[4:]), perSecond: 1e6}
	var name, description []byte
	for code, value := range f.options(body[8:]) {
		switch length := len(value); {
		case code == optionComment:
			added.excerpt = string(value) == excerptMark
		case code == optionName:
			name = value
		case code == optionDescription:
			description = value
		case code == optionResolution && length == 1:
			added.perSecond = ticksPerSecond(value[0])
		case code == optionTimeOffset && length == 8:
			added.epoch = int64(f.order.Uint64(value))
		}
	}
	if string(description) == probeMark {
		added.probe = string(name[:min(len(name), maxProbeName)])
	}
	f.interfaces = append(f.interfaces, added)
	return nil
}

// options gives the code and the value of each, as far as they fit.
func (f *ngFile) options(b []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(b) >= 4 {
			code, length := f.order.Uint16(b), int(f.order.Uint16(b[2:]))
			if code == 0 || 4+padded(length) > len(b) || !yield(code, b[4:4+length]) {
				return
			}
			b = b[4+padded(length):]
		}
	}
}

func (f *ngFile) verdicts(options []byte) string {
	const mostBytes = 16 << 10
	var lines []byte
	for code, value := range f.options(options) {
		if code == optionComment && bytes.HasPrefix(value, []byte(verdict.Mark)) && len(lines)+len(value) < mostBytes {
			lines = append(append(lines, '\n'), value...)
		}
	}
	return strings.TrimPrefix(string(lines), "\n")
}

func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << min(resolution&0x7f, 63)
	}
	ticks := uint64(1)
	for range min(resolution, 19) {
		ticks *= 10
	}
	return ticks
}

func (i *ngInterface) nanoseconds(ticks uint64) int64 {
	high, low := bits.Mul64(ticks%i.perSecond, 1e9)
	fraction, _ := bits.Div64(high, low, i.perSecond)
	return (int64(ticks/i.perSecond)+i.epoch)*1e9 + int64(fraction)
}

func (f *ngFile) readPacket(kind uint32, block []byte, p *Packet) error {
	start := packetHeader
	if kind == blockSimple {
		start = 12
	}
	if len(block) < start {
		return damaged("a packet block is too short")
	}
	var index uint32
	switch kind {
	case blockEnhanced:
		index = f.order.Uint32(block[8:])
	case blockObsolete:
		index = uint32(f.order.Uint16(block[8:]))
	}
	if index >= uint32(len(f.interfaces)) {
		return damaged("a packet names interface %d, which is not described", index)
	}
	source, room := &f.interfaces[index], uint32(len(block)-start)
	original := f.order.Uint32(block[start-4:])
	captured := min(original, room)
	if kind != blockSimple {
		captured = f.order.Uint32(block[20:])
		f.lastTime = source.nanoseconds(uint64(f.order.Uint32(block[12:]))<<32 | uint64(f.order.Uint32(block[16:])))
	} else if source.snapshot != 0 {
		captured = min(captured, source.snapshot)
	}
	if captured > MaxPacket {
		return tooLong(captured)
	}
	if captured > room {
		return damaged("a packet of %d bytes overruns its block", captured)
	}
	checked := Packet{Time: f.lastTime, Length: int(min(original, math.MaxInt32)), Data: block[start:][:captured]}
	f.block = appendPacket(f.block[:0], 0, &checked)
	f.checked.Reset(f.block)
	data, info, err := f.reader.ZeroCopyReadPacketData()
	if err != nil {
		return damaged("%v", err)
	}
	*p = Packet{
		Time: info.Timestamp.UnixNano(), Link: source.link, Interface: uint16(index), Probe: source.probe, Excerpt: source.excerpt,
		Interfaces: uint32(len(f.interfaces)), Length: info.Length, Offset: f.offset + int64(start), Data: data, Carried: f.carried,
	}
	f.carried = nil
	if end := start + padded(int(captured)); kind == blockEnhanced && end < len(block) {
		p.Verdicts = f.verdicts(block[end:])
	}
	return nil
}

func (f *ngFile) ready(buffered []byte) bool {
	return len(buffered) >= blockFraming && isPacketBlock(f.order.Uint32(buffered)) &&
		uint32(len(buffered)) >= f.order.Uint32(buffered[4:])
}
