package capfile

import (
	"errors"
	"fmt"
	"os"
	"runtime"
)

// TempFile is a file that is removed when it is closed.
type TempFile struct {
	*os.File
	unlinked bool
}

// NewTempFile creates a file in a folder, or in the system's temporary folder if that is empty.
func NewTempFile(folder string) (*TempFile, error) {
	file, err := os.CreateTemp(folder, "starhash-*")
	if err != nil {
		return nil, fmt.Errorf("a temporary file is needed: %w", err)
	}
	// Where an open file can be unlinked, even a killed process leaves nothing behind.
	temp := &TempFile{File: file, unlinked: os.Remove(file.Name()) == nil}
	if !temp.unlinked {
		// A Reader has no Close, so it may be dropped with its file open.
		runtime.SetFinalizer(temp, (*TempFile).Close)
	}
	return temp, nil
}

// Close closes and removes the file.
func (t *TempFile) Close() error {
	if t.unlinked {
		return t.File.Close()
	}
	runtime.SetFinalizer(t, nil)
	return errors.Join(t.File.Close(), os.Remove(t.Name()))
}
