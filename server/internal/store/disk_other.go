//go:build !linux && !darwin && !freebsd && !windows

package store

import (
	"errors"
	"syscall"
)

const errOtherDiskFull = syscall.EDQUOT

func diskSpace(string) (free, total int64, err error) { return 0, 0, errors.ErrUnsupported }
