package dissect

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"sort"
	"sync"
)

// IndexFile is where a Capture keeps its index.
type IndexFile interface {
	io.ReaderAt
	io.WriterAt
}

// StoreIndex makes Index write to an empty file as it goes, and keep only a few megabytes in memory.
// If writing fails, the rest stays in memory, and IndexError says why. Call it before Index.
func (c *Capture) StoreIndex(file IndexFile) { c.index.UseFile(file) }

// RestoreIndex takes the index from a file that Index has finished, so that the capture need not be read again.
// It fails, and leaves the Capture empty, unless this build of the program made the file from the same capture
// with the same options. Call it before Index.
func (c *Capture) RestoreIndex(file io.ReaderAt) error {
	c.lock.Lock()
	defer c.lock.Unlock()
	stamp, err := c.stamp()
	if err != nil {
		return err
	}
	var stored storedTotals
	if err := c.index.Open(file, stamp, &stored); err != nil {
		return err
	}
	c.totals, c.restored = stored.Totals, true
	c.panics.reasons, c.panics.others = stored.Panics, stored.OtherPanics
	return nil
}

// CheckIndex reads the whole file of a finished index, and reports any damage.
// Each part is also checked whenever it is used. A damaged part reads as if the capture lacked it.
func (c *Capture) CheckIndex(ctx context.Context) error { return c.index.Check(ctx) }

// IndexError tells why the index's file must not be used again, or gives nil.
// damaged tells that this Capture has lost parts of its index too.
func (c *Capture) IndexError() (damaged bool, err error) {
	c.lock.RLock()
	defer c.lock.RUnlock()
	damage := c.index.Damage()
	return damage != nil, cmp.Or(damage, c.storeErr)
}

// storedTotals is what the file holds beside the records.
type storedTotals struct {
	Totals      totals
	Panics      map[uint32]string
	OtherPanics int
}

// finishStoring completes the index's file, if there is one. The caller holds the lock.
func (c *Capture) finishStoring() error {
	if !c.index.HasFile() {
		return nil
	}
	stamp, err := c.stamp()
	if err != nil {
		return err
	}
	c.panics.lock.Lock()
	defer c.panics.lock.Unlock()
	return c.index.Finish(stamp, storedTotals{c.totals, c.panics.reasons, c.panics.others})
}

// stamp describes all that an index depends on: the program, the options, and the capture by its size and both its ends.
func (c *Capture) stamp() (string, error) {
	const sampled, largest = 64 << 10, 1 << 50
	build, err := buildChecksum()
	size := int64(sort.Search(min(largest, int(^uint(0)>>1)), func(offset int) bool {
		n, _ := c.file.ReadAt(make([]byte, 1), int64(offset))
		return n == 0
	}))
	ends := crc32.NewIEEE()
	for _, start := range [...]int64{0, max(size-sampled, 0)} {
		_, copyErr := io.Copy(ends, io.NewSectionReader(c.file, start, min(sampled, size)))
		err = cmp.Or(err, copyErr)
	}
	return fmt.Sprintf("build %s, rules %q, %d bytes, ends %08x", build, c.options.DecodeAs, size, ends.Sum32()), err
}

// buildChecksum tells builds apart also where they have no version, since any change to a decoder may change its notes.
var buildChecksum = sync.OnceValues(func() (string, error) {
	// On Linux this is the running program, even if an upgrade has replaced its file.
	program, err := os.Open("/proc/self/exe")
	if err != nil {
		path, _ := os.Executable()
		if program, err = os.Open(path); err != nil {
			return "", fmt.Errorf("the program cannot read itself to stamp an index: %w", err)
		}
	}
	defer program.Close()
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	size, err := io.Copy(sum, program)
	return fmt.Sprintf("%d-%08x", size, sum.Sum32()), err
})
