package capfile

import (
	"bytes"
	"slices"
)

// A recording carries what was known before it in blocks of types that pcapng leaves to local use.
// Wireshark skips those, whereas it would count a custom block as a frame.
const (
	blockCarried = 0x8053482b
	blockTrailer = 0x8053482c

	// carriedMark begins the body of both, since other programs may use the same types. The length of the data follows it.
	carriedMark   = "starhash"
	carriedHeader = 8 + len(carriedMark) + 4

	// MaxCarried bounds the data before one packet.
	MaxCarried = 64 << 20
)

// AppendCarried appends the blocks whose data a Reader gives as the Carried of the next packet.
func AppendCarried(b, data []byte) []byte {
	for part := range slices.Chunk(data, MaxPacket) {
		b = appendMarked(b, blockCarried, part)
	}
	return b
}

// AppendTrailer ends a file with data of any length that readers pass over.
func AppendTrailer(file, data []byte) []byte { return appendMarked(file, blockTrailer, data) }

// CutTrailer undoes AppendTrailer. A file without a trailer is given whole.
func CutTrailer(file []byte) (before, data []byte) {
	if len(file) < blockFraming {
		return file, nil
	}
	start := int64(len(file)) - int64(little.Uint32(file[len(file)-4:]))
	if start < 0 || start > int64(len(file)-blockFraming) || little.Uint32(file[start:]) != blockTrailer {
		return file, nil
	}
	return file[:start], markedData(file[start:])
}

// CutSection divides a file that a Writer wrote after its section header.
func CutSection(file []byte) (header, rest []byte) {
	header = appendSection(nil)
	return header, bytes.TrimPrefix(file, header)
}

func appendMarked(b []byte, kind uint32, data []byte) []byte {
	size := uint32(carriedHeader + padded(len(data)) + 4)
	b = append(appendWords(b, kind, size), carriedMark...)
	b = appendPadded(appendWords(b, uint32(len(data))), data)
	return appendWords(b, size)
}

// markedData gives nil for a block that appendMarked did not write.
func markedData(block []byte) []byte {
	if len(block) < carriedHeader+4 || !bytes.HasPrefix(block[8:], []byte(carriedMark)) {
		return nil
	}
	data := block[carriedHeader : len(block)-4]
	return data[:min(int64(little.Uint32(block[carriedHeader-4:])), int64(len(data)))]
}

// addCarried keeps the data of a block for the next packet.
func (f *ngFile) addCarried(block []byte) error {
	data := markedData(block)
	if len(data) == 0 {
		return nil
	}
	if f.carried == nil {
		f.carried = new(bytes.Buffer)
	}
	if f.carried.Len()+len(data) > MaxCarried {
		return damaged("more than %d bytes are carried over from an earlier recording", MaxCarried)
	}
	f.carried.Write(data)
	return nil
}

// carriedSize is what a packet holds beside its data, for what bounds the packets that it holds.
func (p *Packet) carriedSize() int {
	if p.Carried == nil {
		return len(p.Verdicts)
	}
	return len(p.Verdicts) + p.Carried.Len()
}
