package dissect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"starhash/internal/capture/capfile"
)

// Load indexes a whole capture from any stream, gzipped or not. Unless r is an
// uncompressed file at its start, it is copied to a temporary file. Call release
// when done with the Capture.
func Load(ctx context.Context, r io.Reader, options Options) (c *Capture, release func() error, err error) {
	file, inPlace := plainFile(r)
	release = func() error { return nil }
	if !inPlace {
		spool, err := os.CreateTemp("", "starhash-*")
		if err != nil {
			return nil, nil, fmt.Errorf("a second pass needs a temporary file: %w", err)
		}
		// Where an open file can be unlinked, even a kill leaves nothing behind.
		if file, release = spool, spool.Close; os.Remove(spool.Name()) != nil {
			release = func() error { return errors.Join(spool.Close(), os.Remove(spool.Name())) }
		}
		r = io.TeeReader(capfile.Unzipped(r), spool)
	}
	c = NewCapture(file, options)
	if err := c.Index(ctx, r, nil); err != nil {
		return nil, nil, errors.Join(err, release())
	}
	return c, release, nil
}

// isFile tells a file from a stream, whose reads may wait without end.
func isFile(r io.Reader) bool {
	file, ok := r.(io.Seeker)
	if !ok {
		return false
	}
	_, err := file.Seek(0, io.SeekCurrent)
	return err == nil
}

// plainFile tells whether r can be read again at the offsets of its packets.
func plainFile(r io.Reader) (io.ReaderAt, bool) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, false
	}
	var head [2]byte
	if at, err := file.Seek(0, io.SeekCurrent); err != nil || at != 0 {
		return nil, false
	}
	_, err := file.ReadAt(head[:], 0)
	return file, err == nil && !capfile.IsGzip(head[:])
}
