package store

import (
	"errors"
	"io"
	"os"
	"strings"

	"starhash/internal/capture/capfile"
)

// Files gives the next of several files, and io.EOF after the last.
type Files func() (name string, content io.Reader, err error)

// AddFiles is Add for one or more files, which together may have limit bytes. One is stored as it is. Several are
// stored as one pcapng, merged by time, whose note names any that were skipped. name makes the capture's name from theirs.
func (s *Store) AddFiles(c Capture, next Files, name func(files []string) string, limit int64, beforeMending func(id string)) (Added, error) {
	var names []string
	var uploads []received
	defer func() {
		for _, upload := range uploads {
			_ = os.Remove(upload.path) // it is gone if it was kept
		}
	}()
	// All files are received before any is merged, so that a request which breaks off cannot pass for a cut-off capture.
	for left := limit; ; {
		fileName, content, err := next()
		if err == io.EOF && len(uploads) > 0 { //nolint:errorlint // A wrapped io.EOF is a form that was cut short.
			break
		} else if err != nil {
			return Added{}, err
		}
		upload, err := s.receiveUpload(content, &TooLargeError{Limit: left})
		names, uploads, left = append(names, fileName), append(uploads, upload), left-upload.size
		if left < 0 {
			return Added{}, &TooLargeError{Limit: limit}
		} else if err != nil {
			return Added{}, err
		}
	}
	if c.Name = name(names); len(uploads) == 1 {
		return s.keep(c, uploads[0], limit, beforeMending)
	}
	merged, note, err := s.merge(names, uploads, limit)
	if uploads, c.Note = append(uploads, merged), note; err != nil {
		return Added{}, err
	}
	return s.keep(c, merged, limit, beforeMending)
}

func (s *Store) merge(names []string, uploads []received, limit int64) (merged received, note string, err error) {
	var opened []*os.File
	defer func() {
		for _, file := range opened {
			err = errors.Join(err, file.Close())
		}
	}()
	var warnings []string
	merged, err = s.receiveStream(capfile.Merge(func() (string, io.Reader, error) {
		at := len(opened)
		if at == len(uploads) {
			return "", nil, io.EOF
		}
		file, err := os.Open(uploads[at].path)
		if err != nil {
			return "", nil, err
		}
		opened = append(opened, file)
		return names[at], file, nil
	}, s.unpackOptions(limit, &warnings)), limit)
	if err == nil {
		merged.digest, _, err = digestOf(merged.path)
	}
	return merged, strings.Join(warnings, "\n"), err
}
