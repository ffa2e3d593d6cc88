//go:build linux || darwin || freebsd

package store

import "golang.org/x/sys/unix"

const errOtherDiskFull = unix.EDQUOT

//nolint:unconvert // The fields' types differ between systems.
func diskSpace(dir string) (free, total int64, err error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(dir, &stat); err != nil {
		return 0, 0, err
	}
	return max(int64(stat.Bavail), 0) * int64(stat.Bsize), int64(stat.Blocks) * int64(stat.Bsize), nil
}
