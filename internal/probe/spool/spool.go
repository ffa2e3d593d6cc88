// Package spool keeps a probe's batches on disk, in order, until they are acknowledged.
//
// Batches are appended to numbered files, and a file is removed when all of it is acknowledged.
// After a restart the oldest file is sent again from its start; the receiver skips what it has.
package spool

import (
	"errors"
	"fmt"
	"io"
	"iter"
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
	ledger       *ledger
	// isRunning tells that more batches of the ledger's last run may follow.
	isRunning bool
	// lost counts the packets that were dropped or damaged since Open.
	lost int64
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
	s.ledger, err = openLedger(filepath.Join(dir, "ledger"))
	if err != nil {
		return nil, errors.Join(err, s.dropped.file.Close(), dirLock.Close())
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
		err = errors.Join(err, s.writing.Truncate(last.size))
		if last.size > 0 {
			s.endFile() // on a full disk, removing it may be what makes room
		}
		return err
	}
	for batch := range batchesIn(sealed) {
		s.ledger.noteSpooled(batch)
	}
	s.isRunning = true
	s.ledger.save()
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

// batchesIn gives the batches that some bytes begin with, up to any damage.
func batchesIn(bytes []byte) iter.Seq[delivery.Batch] {
	return func(yield func(delivery.Batch) bool) {
		for {
			batch, err := delivery.ParseBatch(bytes)
			if err != nil || !yield(batch) {
				return
			}
			bytes = bytes[batch.Size():]
		}
	}
}

func wholeBatches(bytes []byte) []byte {
	size, unpacked := 0, 0
	for batch := range batchesIn(bytes) {
		unpacked += batch.Unpacked
		if unpacked > delivery.MaxUnpacked {
			break
		}
		size += batch.Size()
	}
	return bytes[:size]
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
	for batch := range batchesIn(sealed) {
		between, others := s.ledger.noteAcknowledged(batch)
		s.lost += between
		s.drop(others)
	}
	s.ledger.save()
	s.acknowledged += int64(len(sealed))
	return s.removeFinished()
}

// removeFinished removes the oldest files while all of them is acknowledged, except the one being written.
func (s *Spool) removeFinished() error {
	for len(s.files) > 0 && s.acknowledged == s.files[0].size && (s.writing == nil || len(s.files) > 1) {
		s.ledger.sync() // or after a power cut the file's packets would count as lost
		if err := os.Remove(s.path(s.files[0])); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
		folder.Sync(s.dir)
		s.files, s.acknowledged = slices.Delete(s.files, 0, 1), 0
	}
	s.countMissing()
	return nil
}

// countMissing counts as dropped what the finished runs still lack once the spool is empty.
func (s *Spool) countMissing() {
	finished := len(s.ledger.Runs)
	if s.isRunning {
		finished--
	}
	if finished > 0 && s.size() == s.acknowledged {
		s.drop(s.ledger.writeOff(finished))
		s.ledger.save()
	}
}

// EndRun says that nothing more will be appended.
func (s *Spool) EndRun() {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.isRunning = false
	s.countMissing()
}

// Dropped adds to the count of the packets that were not kept, which survives a restart, and returns it.
func (s *Spool) Dropped(more int64) int64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.drop(more)
}

func (s *Spool) drop(packets int64) int64 {
	s.lost += packets
	return s.dropped.add(packets)
}

// Lost returns the packets that were dropped, or found to be damaged, since Open.
func (s *Spool) Lost() int64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.lost
}

// Close releases the folder. What is not acknowledged stays in it.
func (s *Spool) Close() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.endFile()
	return errors.Join(s.removeFinished(), s.dropped.file.Close(), s.ledger.file.Close(), s.dirLock.Close())
}
