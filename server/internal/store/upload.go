package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"starhash/internal/capture/capfile"
	"starhash/internal/folder"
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
	file, err := os.CreateTemp(s.incomingDir(), "")
	if err != nil {
		return "", 0, err
	}
	// Syncing each stride while the next arrives leaves little to wait for at the end.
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

// Added is the result of Add.
type Added struct {
	Capture
	// Existed is true if the same bytes were stored before, and Mended if they replaced a lost or damaged file.
	Existed, Mended bool
}

// Add stores a capture. If the same bytes were stored before it returns that capture, and mends its files if they
// need it; beforeMending must then close them, or Windows cannot replace them. Once Add returns,
// the capture survives a crash. If it fails, it leaves nothing.
func (s *Store) Add(c Capture, r io.Reader, limit int64, beforeMending func(id string)) (Added, error) {
	// A file that is not a capture is refused by its first bytes, before the rest arrives.
	var head bytes.Buffer
	if _, err := capfile.NewReader(io.TeeReader(io.LimitReader(r, limit+1), &head)); err != nil {
		return Added{}, err
	}
	upload, err := s.receiveUpload(io.MultiReader(&head, r), &TooLargeError{Limit: limit})
	defer os.Remove(upload.path)
	if err != nil {
		return Added{}, err
	}
	return s.keep(c, upload, limit, beforeMending)
}

// received is an upload in the folder of incoming files.
type received struct {
	path, digest string
	size         int64
}

func (s *Store) receiveUpload(r io.Reader, limit *TooLargeError) (received, error) {
	hash := sha256.New()
	path, size, err := s.receive(io.TeeReader(r, hash), limit)
	return received{path, hex.EncodeToString(hash.Sum(nil)), size}, err
}

// isPacked reports whether a capture is compressed or an archive. It fails for a file that is no capture.
func isPacked(path string) (bool, error) {
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	if _, plain := capfile.PlainFile(file); !plain {
		return true, nil
	}
	_, err = capfile.NewReader(file)
	return false, err
}

// keep makes a capture of an upload.
func (s *Store) keep(c Capture, upload received, limit int64, beforeMending func(id string)) (_ Added, err error) {
	if c.Gzipped, err = isPacked(upload.path); err != nil {
		return Added{}, err
	}
	c.Size = upload.size
	original, plain, digest := upload.path, upload.path, upload.digest
	if c.Gzipped {
		plain, c.Note, err = s.unpack(original, limit)
		defer os.Remove(plain)
		if err != nil {
			return Added{}, err
		}
	}
	s.adding.Lock()
	defer s.adding.Unlock()
	place := func(c Capture) error {
		err := os.Rename(original, s.OriginalPath(c))
		if err == nil && c.Gzipped {
			err = os.Rename(plain, s.Path(c))
		}
		if err != nil {
			return err
		}
		return s.PutFiles(c)
	}
	same, err := s.where("whole AND digest = ?", digest)
	if err != nil {
		return Added{}, err
	}
	added := Added{}
	for _, other := range same {
		if !s.isIntact(other, digest, plain) {
			beforeMending(other.ID)
			err := place(other)
			folder.Sync(s.capturesDir())
			return Added{Capture: other, Existed: true, Mended: true}, err
		}
		if other.Source != Live { // the upload of a recording is a capture of its own, which the disk budget spares
			added = Added{Capture: other, Existed: true}
		}
	}
	if !added.Existed {
		err = s.insert(&c, digest, func() error { return place(c) })
		added.Capture = c
	}
	return added, err
}

// isIntact reports whether a capture's original has this digest, and its uncompressed file is the same as plain.
func (s *Store) isIntact(c Capture, digest, plain string) bool {
	if s.shared != nil {
		return s.hasObjects(c, digest)
	}
	stored, _, err := digestOf(s.OriginalPath(c))
	if err != nil || stored != digest || !c.Gzipped {
		return err == nil && stored == digest
	}
	stored, _, err = digestOf(s.Path(c))
	wanted, _, _ := digestOf(plain)
	return err == nil && stored == wanted
}

// unpack decompresses a file, or merges an archive, into a temporary file. It keeps what comes before
// any damage, and the capture then reads as cut off. The note names an archive's skipped and damaged files.
func (s *Store) unpack(path string, limit int64) (plain, note string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", "", err
	}
	defer file.Close()
	var warnings []string
	unpacked, err := s.receiveStream(capfile.Unpack(file, s.unpackOptions(limit, &warnings)), limit)
	return unpacked.path, strings.Join(warnings, "\n"), err
}

func (s *Store) unpackOptions(limit int64, warnings *[]string) capfile.Options {
	return capfile.Options{MaxSize: limit, TempDir: s.incomingDir(), Warn: func(text string) {
		*warnings = append(*warnings, "Warning: "+render.Clip(text, 400)+".")
	}}
}

// receiveStream stores what was unpacked or merged, and closes the stream.
func (s *Store) receiveStream(stream *capfile.Stream, limit int64) (received, error) {
	defer stream.Close()
	tooLarge := &TooLargeError{Limit: limit, Unzipped: true}
	path, size, err := s.receive(stream, tooLarge)
	switch {
	case errors.As(err, new(*capfile.TooLargeError)):
		err = tooLarge
	case errors.As(err, new(*capfile.NotCaptureError)), errors.As(err, new(*capfile.ArchiveError)):
	case capfile.IsDamage(err), errors.Is(err, io.ErrUnexpectedEOF):
		err = nil
	}
	return received{path: path, size: size}, err
}
