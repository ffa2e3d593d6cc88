package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"starhash/internal/capture/capfile"
	"starhash/internal/report/render"
)

// TooLargeError is the error for an upload past the limit.
type TooLargeError struct {
	Limit    int64
	Unzipped bool
}

func (e *TooLargeError) Error() string {
	when := ""
	if e.Unzipped {
		when = " after decompression"
	}
	return fmt.Sprintf("the capture is larger than the upload limit of %s%s; split it with editcap, or raise --max-upload", render.Size(e.Limit), when)
}

// receive copies a stream into a durable temporary file.
func (s *Store) receive(r io.Reader, limit *TooLargeError) (path string, size int64, err error) {
	file, err := os.CreateTemp(s.incoming(), "")
	if err != nil {
		return "", 0, err
	}
	// Syncing on the way leaves little to wait for after the last byte.
	const stride = 64 << 20
	var syncs sync.WaitGroup
	var syncErr error
	r, buffer := io.LimitReader(r, limit.Limit+1), make([]byte, 1<<20)
	for copied := int64(stride); copied == stride && err == nil; size += copied {
		copied, err = io.CopyBuffer(struct{ io.Writer }{file}, io.LimitReader(r, stride), buffer)
		syncs.Wait()
		syncs.Go(func() { syncErr = errors.Join(syncErr, file.Sync()) })
	}
	syncs.Wait()
	if size > limit.Limit {
		err = limit
	}
	if failure := errors.Join(syncErr, file.Close()); failure != nil {
		err = failure
	}
	return file.Name(), size, err
}

// Add stores a capture, or finds the same bytes already stored. When it returns,
// the capture survives a crash; if it fails, nothing is left.
func (s *Store) Add(c Capture, r io.Reader, limit int64) (stored Capture, existed bool, err error) {
	// What is no capture is refused before the rest of it arrives.
	var head bytes.Buffer
	reader, err := capfile.NewReader(io.TeeReader(io.LimitReader(r, limit+1), &head))
	if err != nil {
		return c, false, err
	}
	hash := sha256.New()
	original, size, err := s.receive(io.TeeReader(io.MultiReader(&head, r), hash), &TooLargeError{Limit: limit})
	defer os.Remove(original)
	if err != nil {
		return c, false, err
	}
	c.Size, c.Gzipped = size, reader.Gzipped
	plain, digest := original, hex.EncodeToString(hash.Sum(nil))
	if c.Gzipped {
		plain, err = s.unzip(original, limit)
		defer os.Remove(plain)
		if err != nil {
			return c, false, err
		}
	}
	s.adding.Lock()
	defer s.adding.Unlock()
	if same, err := only(s.where("whole AND digest = ?", digest)); !errors.Is(err, ErrNotFound) {
		return same, true, err
	}
	err = s.enter(&c, digest, func() error {
		if err := os.Rename(original, s.OriginalPath(c)); err != nil || !c.Gzipped {
			return err
		}
		return os.Rename(plain, s.Path(c))
	})
	return c, false, err
}

// unzip keeps what comes before any damage: the capture then reads as cut off.
func (s *Store) unzip(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	plain, _, err := s.receive(capfile.Unzipped(file), &TooLargeError{limit, true})
	if capfile.IsDamage(err) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return plain, err
}
