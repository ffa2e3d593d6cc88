package spool

import (
	"fmt"
	"os"
)

// counter is a number in a file. It is overwritten in place, which works on a full disk.
type counter struct {
	file  *os.File
	value int64
}

func openCounter(path string) (*counter, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	c := &counter{file: file}
	if _, err := fmt.Fscan(file, &c.value); err != nil || c.value < 0 {
		c.value = 0
		c.save()
	}
	return c, nil
}

func (c *counter) add(more int64) int64 {
	if c.value += more; more > 0 {
		c.save()
	}
	return c.value
}

// save may fail: the value is then still reported, and is saved with the next change.
func (c *counter) save() { _, _ = c.file.WriteAt(fmt.Appendf(nil, "%20d\n", c.value), 0) }
