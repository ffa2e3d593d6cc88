// Package spool keeps a probe's batches on disk, in order, until they are acknowledged.
//
// Batches are appended to numbered files, and a file is removed when all of it is acknowledged.
// After a restart the oldest file is sent again from its start; the receiver skips what it has.
package spool

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"starhash/internal/folder"
	"starhash/internal/probe/delivery"
)

const (
	suffix      = ".batches"
	largestFile = 4 << 20
)

// ErrFull is the error for batches that do not fit the budget.
var ErrFull = errors.New("the spool is full")

// Spool is an open spool folder. One goroutine may append while another reads.
type Spool struct {
	dir     string
	budget  int64
	log     *slog.Logger
	dirLock io.Closer

	// lock guards the fields below.
	lock sync.Mutex
	// files lists them from the oldest. writing, if not nil, is the last of them.
	files   []file
	writing *os.File
	// acknowledged is how much of the oldest file is done with.
	acknowledged int64
	lastNumber   int64
	dropped      *counter
}

type file struct{ number, size int64 }

// Open creates or resumes a spool, and locks out other probes until Close.
func Open(dir string, budget int64, log *slog.Logger) (*Spool, error) {
	dirLock, err := folder.Lock(dir)
	if errors.Is(err, folder.ErrInUse) {
		return nil, fmt.Errorf("spool %s: %w; give each probe its own --name or --spool", dir, err)
	} else if err != nil {
		return nil, err
	}
	s := &Spool{dir: dir, budget: budget, log: log, dirLock: dirLock}
	if err = s.list(); err == nil {
		s.dropped, err = openCounter(filepath.Join(dir, "dropped"))
	}
	if err != nil {
		return nil, errors.Join(err, dirLock.Close())
	}
	return s, nil
}

func (s *Spool) list() error {
	entries, err := os.ReadDir(s.dir) // sorted by name, and so by number
	for _, entry := range entries {
		number, _ := strconv.ParseInt(strings.TrimSuffix(entry.Name(), suffix), 10, 64)
		if number <= 0 || entry.Name() != nameOf(number) {
			continue
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		s.files, s.lastNumber = append(s.files, file{number, info.Size()}), number
	}
	return err
}

func nameOf(number int64) string { return fmt.Sprintf("%016d%s", number, suffix) }

func (s *Spool) path(f file) string { return filepath.Join(s.dir, nameOf(f.number)) }

func (s *Spool) size() (size int64) {
	for _, f := range s.files {
		size += f.size
	}
	return size
}

// Waiting returns the bytes that are not acknowledged yet.
func (s *Spool) Waiting() int64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.size() - s.acknowledged
}

// HasRoom reports whether some more bytes fit the budget.
func (s *Spool) HasRoom(bytes int64) bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.size()+bytes <= s.budget
}

// Append stores sealed batches durably, all or none. Only then can they be read, so a number that was sent is never used again.
func (s *Spool) Append(sealed []byte) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.size()+int64(len(sealed)) > s.budget {
		return ErrFull
	}
	if s.writing == nil {
		next := file{number: s.lastNumber + 1}
		created, err := os.OpenFile(s.path(next), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
		if err != nil {
			return err
		}
		s.writing, s.files, s.lastNumber = created, append(s.files, next), next.number
		folder.Sync(s.dir)
	}
	last := &s.files[len(s.files)-1]
	_, err := s.writing.WriteAt(sealed, last.size)
	if err == nil {
		err = s.writing.Sync()
	}
	if err != nil {
		return errors.Join(err, s.writing.Truncate(last.size))
	}
	// Files are small beside the budget, because the acknowledged part of the oldest still counts.
	if last.size += int64(len(sealed)); last.size >= min(s.budget/8, largestFile) {
		s.endFile()
	}
	return nil
}

func (s *Spool) endFile() {
	if s.writing != nil {
		_ = s.writing.Close() // each write was synced
		s.writing = nil
	}
}

// Oldest returns as many of the oldest batches as fit one delivery, or nothing if none wait.
func (s *Spool) Oldest() (sealed []byte, err error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for {
		if err := s.removeFinished(); err != nil || len(s.files) == 0 || s.acknowledged == s.files[0].size {
			return nil, err
		}
		bytes, err := s.read(s.files[0], s.acknowledged)
		if err != nil {
			return nil, err
		}
		if sealed = wholeBatches(bytes); len(sealed) > 0 {
			return sealed, nil
		}
		// The receiver counts what is missing by the numbers of the batches that follow.
		skipped := untilNextBatch(bytes, s.files[0].size-s.acknowledged)
		s.log.Warn("a part of the spool is damaged, and is skipped", "file", nameOf(s.files[0].number), "bytes", skipped)
		s.acknowledged += skipped
	}
}

// read returns a delivery's worth of a file. It is short if the file was cut or removed.
func (s *Spool) read(f file, offset int64) ([]byte, error) {
	opened, err := os.Open(s.path(f))
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer opened.Close()
	bytes := make([]byte, min(f.size-offset, delivery.MaxBatchBytes))
	n, err := opened.ReadAt(bytes, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return bytes[:n], err
}

func wholeBatches(bytes []byte) []byte {
	for size, unpacked := 0, 0; ; {
		batch, err := delivery.ParseBatch(bytes[size:])
		if unpacked += batch.Unpacked; err != nil || unpacked > delivery.MaxUnpacked {
			return bytes[:size]
		}
		size += batch.Size()
	}
}

// untilNextBatch returns how much to skip of damaged bytes, which are the start of the left bytes of a file.
func untilNextBatch(bytes []byte, left int64) int64 {
	// Only a batch that begins this early is sure to lie wholly within what was read.
	const searched = delivery.MaxBatchBytes / 3
	for at := 1; at < min(len(bytes), searched); at++ {
		if _, err := delivery.ParseBatch(bytes[at:]); err == nil {
			return int64(at)
		}
	}
	return min(left, searched)
}

// Acknowledge is done with what Oldest returned.
func (s *Spool) Acknowledge(sealed []byte) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.acknowledged += int64(len(sealed))
	return s.removeFinished()
}

// removeFinished removes the oldest files while all of them is acknowledged, except the one being written.
func (s *Spool) removeFinished() error {
	for len(s.files) > 0 && s.acknowledged == s.files[0].size && (s.writing == nil || len(s.files) > 1) {
		if err := os.Remove(s.path(s.files[0])); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
		folder.Sync(s.dir)
		s.files, s.acknowledged = slices.Delete(s.files, 0, 1), 0
	}
	return nil
}

// Dropped adds to the count of the packets that were not kept, which survives a restart, and returns it.
func (s *Spool) Dropped(more int64) int64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.dropped.add(more)
}

// Close releases the folder. What is not acknowledged stays in it.
func (s *Spool) Close() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.endFile()
	return errors.Join(s.removeFinished(), s.dropped.file.Close(), s.dirLock.Close())
}
