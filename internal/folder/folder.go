// Package folder keeps two processes from using one folder, and makes changes to one durable.
package folder

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrInUse is the error for a folder that another process has locked.
var ErrInUse = errors.New("another starhash is using it")

// Lock creates a folder if need be, and locks it until the result is closed or the process ends.
func Lock(dir string) (io.Closer, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	isLocked, err := lock.TryLock()
	if err != nil {
		return nil, err
	} else if !isLocked {
		return nil, ErrInUse
	}
	return lock, nil
}

// Sync makes changes to a folder's entries durable. Windows cannot do this, and does not need to.
func Sync(dir string) {
	if file, err := os.Open(dir); err == nil {
		_ = errors.Join(file.Sync(), file.Close())
	}
}

// Replace gives a file new content. After a crash it has all of either that or the old.
func Replace(path string, content []byte) error {
	file, err := os.OpenFile(path+".new", os.O_CREATE|os.O_TRUNC|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	Sync(filepath.Dir(path))
	return nil
}
