package store

import (
	"bufio"
	"encoding/binary"
	"io"
	"os"
	"time"

	"starhash/internal/capture/capfile"
)

// CarriedFrames returns how many of a recording's first frames are copies from the recording before.
// The copies are the file's first pcapng section, and what was received follows in a second.
func (s *Store) CarriedFrames(c Capture) (int, error) {
	file, err := os.Open(s.Path(c))
	if err != nil {
		return 0, err
	}
	defer file.Close()
	frames := framesBeforeSecondSection(file)
	if frames == 0 {
		return 0, nil
	}
	// Older versions began a run's first recording without a section for copies, and began a second section after a failed write.
	var first capfile.Packet
	reader, err := capfile.NewReader(io.NewSectionReader(file, 0, 1<<62))
	if err == nil {
		err = reader.Next(&first)
	}
	if err != nil || !first.Excerpt && !time.Unix(0, first.Time).Before(c.Created) {
		return 0, err
	}
	return frames, nil
}

// framesBeforeSecondSection returns 0 if there is no second section. Recordings are always little-endian.
func framesBeforeSecondSection(file io.Reader) int {
	const sectionBlock, packetBlock = 0x0a0d0d0a, 6
	blocks := bufio.NewReaderSize(file, 64<<10)
	for frames, sections := 0, 0; ; {
		header, err := blocks.Peek(8)
		if err != nil {
			return 0
		}
		kind, length := binary.LittleEndian.Uint32(header), int(binary.LittleEndian.Uint32(header[4:]))
		switch kind {
		case packetBlock:
			frames++
		case sectionBlock:
			if sections++; sections == 2 {
				return frames
			}
		}
		if _, err := blocks.Discard(length); err != nil || length < len(header) {
			return 0
		}
	}
}
