package store

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"starhash/internal/capture/capfile"
)

// Damage says what is wrong with a capture's file. It is empty if nothing is.
type Damage string

// The kinds of damage.
const (
	Missing Damage = "missing"
	Cut     Damage = "cut"
)

// Reason says what happened, and how to mend it.
func (d Damage) Reason() string {
	what := "is missing from the data folder"
	if d == Cut {
		what = "has been cut short in the data folder, so its end is missing"
	}
	return "this capture's file " + what + "; upload the same file again to mend it, with its notes and permalinks"
}

// Path returns the path of a capture's uncompressed file.
func (s *Store) Path(c Capture) string { return filepath.Join(s.capturesDir(), c.ID+".cap") }

// HandoverPath returns the path of the file that keeps what was known when a recording last ended.
func (s *Store) HandoverPath() string { return filepath.Join(s.dir, "handover") }

// OriginalPath returns the path of the file as it was uploaded.
func (s *Store) OriginalPath(c Capture) string {
	if c.Gzipped {
		return s.Path(c) + ".gz"
	}
	return s.Path(c)
}

// Check compares a capture's files with the catalogue, without reading them.
// In a cluster, a file is missing only once it could not be fetched.
func (s *Store) Check(c Capture) Damage {
	if s.shared == nil {
		return s.checkFiles(c)
	}
	// Another server may have mended it, so this is not believed for long.
	if since, isLost := s.shared.lost.Load(c.ID); isLost && time.Since(since.(time.Time)) < time.Minute {
		return Missing
	}
	return ""
}

func (s *Store) checkFiles(c Capture) Damage {
	original, err := os.Stat(s.OriginalPath(c))
	if err == nil && c.Gzipped {
		_, err = os.Stat(s.Path(c))
	}
	switch {
	case errors.Is(err, os.ErrNotExist):
		return Missing
	case err == nil && original.Size() < c.Size:
		return Cut
	}
	return ""
}

// Digest returns the SHA-256 in hex, and the size, of a recording's file.
func (s *Store) Digest(c Capture) (digest string, size int64, err error) { return digestOf(s.Path(c)) }

// digestOf returns a file's SHA-256 in hex, and its size.
func digestOf(path string) (digest string, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	hash := sha256.New()
	size, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), size, err
}

// hasNoPackets reports whether a file ends after its headers.
func hasNoPackets(path string) bool {
	const maxHeaders = 4096
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || info.Size() >= maxHeaders {
		return false
	}
	reader, err := capfile.NewReader(file)
	return err != nil || reader.Next(new(capfile.Packet)) != nil
}
