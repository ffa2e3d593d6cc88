package delivery

import (
	"encoding/binary"
	"hash/crc32"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"

	"starhash/internal/capture/capfile"
)

const (
	// A batch is full at fullSize. With a last packet of the greatest length it still fits a delivery.
	fullSize    = 256 << 10
	maxUnpacked = fullSize + capfile.MaxPacket + 1024
	maxLabel    = 128
	// maxNumber keeps the sums of packet numbers from overflowing.
	maxNumber = 1 << 56
)

// header begins a batch. The checksum covers the rest of the header and the compressed packets.
type header struct {
	Checksum                      uint32
	Series, First                 uint64
	TakenMicro                    int64
	Packets, Unpacked, Compressed uint32
}

const headerSize = 40

// Batch is a run of compressed packets.
type Batch struct {
	// Series is a random number for one run of a probe, and First the number of the first packet in that run, from 0.
	Series uint64
	First  int64
	// Taken is the probe's time when it got the first packet.
	Taken time.Time
	// Packets counts them, and Unpacked is their size after decompression.
	Packets, Unpacked int

	compressed []byte
}

// Size returns the bytes that the batch takes in a spool or a delivery.
func (b Batch) Size() int { return headerSize + len(b.compressed) }

var (
	// These fail only for invalid options.
	encoder = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false))
		return e
	})
	decoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderMaxWindow(8<<20))
		return d
	})
)

// Builder collects the packets of a batch. The zero value is empty.
type Builder struct {
	bytes   []byte
	packets int
	taken   time.Time
	// The time and the label of the last packet, which the next one refers to.
	time  int64
	label string
}

// Add copies a packet. Its Probe is the label of its source on the probe.
func (b *Builder) Add(p *capfile.Packet) {
	if b.packets++; b.packets == 1 {
		b.taken = time.Now()
	}
	b.bytes = binary.AppendVarint(b.bytes, p.Time-b.time)
	for _, number := range [...]int{int(p.Link), int(p.Interface), max(p.Length-len(p.Data), 0), len(p.Data)} {
		b.bytes = binary.AppendUvarint(b.bytes, uint64(number))
	}
	// A label's length is written one too high, because 0 repeats the last label.
	if label := p.Probe[:min(len(p.Probe), maxLabel)]; label == b.label {
		b.bytes = append(b.bytes, 0)
	} else {
		b.bytes, b.label = append(append(b.bytes, byte(len(label)+1)), label...), label
	}
	b.bytes, b.time = append(b.bytes, p.Data...), p.Time
}

// Packets counts the packets so far.
func (b *Builder) Packets() int { return b.packets }

// Taken returns when the first packet was added.
func (b *Builder) Taken() time.Time { return b.taken }

// IsFull reports whether the next packet belongs in another batch.
func (b *Builder) IsFull() bool { return len(b.bytes) >= fullSize }

// Seal returns the batch as it is spooled and sent.
func (b *Builder) Seal(series uint64, first int64) []byte {
	sealed := encoder().EncodeAll(b.bytes, make([]byte, headerSize, headerSize+len(b.bytes)/2))
	h := header{0, series, uint64(first), b.taken.UnixMicro(), uint32(b.packets), uint32(len(b.bytes)), uint32(len(sealed) - headerSize)}
	_, _ = binary.Encode(sealed, binary.BigEndian, h) // there is room for it
	binary.BigEndian.PutUint32(sealed, crc32.ChecksumIEEE(sealed[4:]))
	return sealed
}

// ParseBatch checks the batch that some bytes begin with. The result refers to them.
func ParseBatch(bytes []byte) (Batch, error) {
	var h header
	if _, err := binary.Decode(bytes, binary.BigEndian, &h); err != nil || uint64(h.Compressed) > uint64(len(bytes)-headerSize) {
		return Batch{}, ErrMalformed
	}
	bytes = bytes[:headerSize+h.Compressed]
	if h.First > maxNumber || h.Unpacked > maxUnpacked || h.Packets == 0 || h.Packets > h.Unpacked || h.Checksum != crc32.ChecksumIEEE(bytes[4:]) {
		return Batch{}, ErrMalformed
	}
	return Batch{h.Series, int64(h.First), time.UnixMicro(h.TakenMicro), int(h.Packets), int(h.Unpacked), bytes[headerSize:]}, nil
}

// Unpack returns all of the batch's packets, or none.
func (b Batch) Unpack() ([]capfile.Packet, error) {
	rest, err := decoder().DecodeAll(b.compressed, make([]byte, 0, b.Unpacked))
	if err != nil {
		return nil, ErrMalformed
	}
	var p capfile.Packet
	packets := make([]capfile.Packet, 0, min(b.Packets, 4096))
	for len(rest) > 0 && len(packets) < b.Packets {
		if rest = readPacket(rest, &p); rest == nil {
			return nil, ErrMalformed
		}
		packets = append(packets, p)
	}
	if len(rest) > 0 || len(packets) < b.Packets {
		return nil, ErrMalformed
	}
	return packets, nil
}

// readPacket turns p, the last packet, into the next one. It returns what follows, or nil if the bytes are malformed.
func readPacket(bytes []byte, p *capfile.Packet) []byte {
	elapsed, size := binary.Varint(bytes)
	var link, device, cut, length uint64
	for _, number := range [...]*uint64{&link, &device, &cut, &length} {
		if size <= 0 {
			return nil
		}
		bytes = bytes[size:]
		*number, size = binary.Uvarint(bytes)
	}
	if size <= 0 || size == len(bytes) || link > 0xffff || device > 0xffff || cut > 1<<32 || length > capfile.MaxPacket {
		return nil
	}
	label, bytes := int(bytes[size]), bytes[size+1:]
	if label > maxLabel+1 || max(label-1, 0)+int(length) > len(bytes) {
		return nil
	}
	if label > 0 {
		p.Probe, bytes = string(bytes[:label-1]), bytes[label-1:]
	}
	p.Time, p.Link, p.Interface, p.Length, p.Data = p.Time+elapsed, capfile.Link(link), uint16(device), int(length+cut), bytes[:length:length]
	return bytes[length:]
}
