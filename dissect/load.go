package dissect

import (
	"context"
	"errors"
	"io"

	"starhash/internal/capture/capfile"
)

// Load indexes a whole capture from any stream. Like the scans, it takes a capture that is compressed with gzip,
// xz, zstd or bzip2, and merges the captures of a zip or tar archive by time. Except from a single gzipped capture,
// at most 4 GiB are unpacked.
//
// Unless r is an uncompressed file at its start, it is copied to a temporary file.
// Call release when done with the Capture.
func Load(ctx context.Context, r io.Reader, options Options) (c *Capture, release func() error, err error) {
	file, inPlace := capfile.PlainFile(r)
	release = func() error { return nil }
	if !inPlace {
		temp, err := capfile.NewTempFile("")
		if err != nil {
			return nil, nil, err
		}
		plain := capfile.Unpack(r, capfile.Options{})
		defer plain.Close()
		file, release, r = temp, temp.Close, io.TeeReader(plain, temp)
	}
	c = NewCapture(file, options)
	if err := c.Index(ctx, r, nil); err != nil {
		return nil, nil, errors.Join(err, release())
	}
	return c, release, nil
}

// isFile tells a file from a stream, whose reads may wait without end.
func isFile(r io.Reader) bool { return capfile.IsFile(r) }
