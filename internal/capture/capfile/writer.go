package capfile

import (
	"encoding/binary"
	"io"
	"strings"
)

const maxProbeName = 255

var little = binary.LittleEndian

type interfaceKey struct {
	link    Link
	probe   string
	excerpt bool
	// original is Packet.Interface.
	original uint16
}

// Writer writes pcapng with nanosecond times and an interface for each link type,
// probe and original interface. pcapgo's writer cannot name link types above 255.
//
// Each call makes one write of whole blocks, so give it a buffered writer.
// A second Writer on the same file begins a new section.
type Writer struct {
	out        io.Writer
	interfaces map[interfaceKey]uint32
	block      []byte
}

// NewWriter writes the section header.
func NewWriter(out io.Writer) (*Writer, error) {
	_, err := out.Write(appendSection(nil))
	return &Writer{out: out, interfaces: map[interfaceKey]uint32{}}, err
}

// Write adds a packet, with any comments on it. After a failed write that left nothing in the file, it may be called again.
func (w *Writer) Write(p *Packet, comments ...string) error {
	key := interfaceKey{p.Link, p.Probe, p.Excerpt, p.Interface}
	index, known := w.interfaces[key]
	w.block = w.block[:0]
	if !known {
		index = uint32(len(w.interfaces))
		w.block = appendInterface(w.block, key, MaxPacket)
	}
	if p.Verdicts != "" {
		comments = append(strings.Split(p.Verdicts, "\n"), comments...)
	}
	w.block = appendPacket(w.block, index, p, comments...)
	_, err := w.out.Write(w.block)
	if err == nil && !known {
		w.interfaces[key] = index
	}
	return err
}

func padded(length int) int { return (length + 3) &^ 3 }

func appendPadded(b, data []byte) []byte {
	return append(append(b, data...), make([]byte, padded(len(data))-len(data))...)
}

func appendWords(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = little.AppendUint32(b, word)
	}
	return b
}

func appendSection(b []byte) []byte {
	const size, byteOrderMark, version, unknownLength = 28, 0x1a2b3c4d, 1, 0xffffffff
	return appendWords(b, blockSection, size, byteOrderMark, version, unknownLength, unknownLength, size)
}

func appendOption(b []byte, code uint32, value string) []byte {
	return appendPadded(appendWords(b, code|uint32(len(value))<<16), []byte(value))
}

func appendInterface(b []byte, key interfaceKey, snapLength uint32) []byte {
	options := appendOption(nil, optionResolution, "\x09")
	if key.excerpt {
		options = appendOption(options, optionComment, excerptMark)
	}
	if probe := key.probe; probe != "" {
		options = appendOption(options, optionName, probe[:min(len(probe), maxProbeName)])
		options = appendOption(options, optionDescription, probeMark)
	}
	size := uint32(24 + len(options))
	b = append(appendWords(b, blockInterface, size, uint32(key.link), snapLength), options...)
	return appendWords(b, 0, size)
}

func appendPacket(b []byte, index uint32, p *Packet, comments ...string) []byte {
	options := commentOptions(comments)
	size := uint32(packetHeader + padded(len(p.Data)) + len(options) + 4)
	b = appendWords(b, blockEnhanced, size, index, uint32(p.Time>>32), uint32(p.Time),
		uint32(len(p.Data)), uint32(max(p.Length, len(p.Data))))
	return appendWords(append(appendPadded(b, p.Data), options...), size)
}

// commentOptions cuts long comments and leaves out further ones, so that the block stays within what readers take.
func commentOptions(comments []string) (options []byte) {
	const longest, mostInAll = 4 << 10, 64 << 10
	if len(comments) == 0 {
		return nil
	}
	for _, comment := range comments {
		if len(options) < mostInAll {
			options = appendOption(options, optionComment, strings.ToValidUTF8(comment[:min(len(comment), longest)], ""))
		}
	}
	return appendWords(options, 0)
}
