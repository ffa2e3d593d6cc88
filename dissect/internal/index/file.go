package index

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"hash/crc32"
	"io"
)

// The file is a header, the pages, and a directory of them. The header is written last, so a file
// that was never finished has none. It holds the directory's checksum, and that holds each page's.
const (
	magic      = "starhash index\n\x00"
	headerSize = len(magic) + 16
	// longestDirectory bounds what a damaged header can make us allocate.
	longestDirectory = 256 << 20
)

// File is where an index is kept.
type File interface {
	io.ReaderAt
	io.WriterAt
}

// UseFile makes an empty index write its pages to an empty file.
func (x *Index) UseFile(file File) {
	x.pager.reader, x.pager.writer, x.pager.end = file, file, int64(headerSize)
}

// Finish completes the file. stamp must say what the index was made from. extra is stored beside it.
// After an error the index can still be read, but its file cannot be opened again.
func (x *Index) Finish(stamp string, extra any) error {
	p := &x.pager
	p.lock.Lock()
	defer p.lock.Unlock()
	for _, t := range x.tables() {
		for _, pg := range t.cached {
			if pg != nil && !p.flush(pg, len(pg.data)) {
				return p.writeErr
			}
		}
	}
	var directory bytes.Buffer
	encoder := gob.NewEncoder(&directory)
	if err := errors.Join(p.damage, encoder.Encode(stamp), encoder.Encode(&x.contents), encoder.Encode(extra)); err != nil {
		return err
	}
	if _, err := p.writer.WriteAt(directory.Bytes(), p.end); err != nil {
		return err
	}
	header := little.AppendUint32(little.AppendUint64([]byte(magic), uint64(p.end)), uint32(directory.Len()))
	_, err := p.writer.WriteAt(little.AppendUint32(header, crc32.Checksum(directory.Bytes(), castagnoli)), 0)
	return err
}

// ErrStale is the error for a file that is unfinished, or was made from something else.
var ErrStale = errors.New("the index is unfinished, or was made by another build or from another file")

// Open makes an empty index read a finished file, if that has the stamp. It fills in extra as Finish stored it.
func (x *Index) Open(file io.ReaderAt, stamp string, extra any) error {
	var header [headerSize]byte
	if _, err := file.ReadAt(header[:], 0); err != nil || string(header[:len(magic)]) != magic {
		return ErrStale
	}
	words := header[len(magic):]
	at := location{int64(little.Uint64(words)), min(little.Uint32(words[8:]), longestDirectory), little.Uint32(words[12:])}
	directory, err := (&pager{reader: file}).readChecked(at, nil)
	if err != nil {
		return err
	}
	var storedStamp string
	var stored contents
	decoder := gob.NewDecoder(bytes.NewReader(directory))
	if decoder.Decode(&storedStamp) != nil || storedStamp != stamp {
		return ErrStale
	}
	if err := errors.Join(decoder.Decode(&stored), decoder.Decode(extra)); err != nil {
		return errors.Join(ErrDamaged, err)
	}
	x.contents, x.pager.reader = stored, file
	for _, t := range x.tables() {
		t.cached = make([]*page, len(t.Locations))
	}
	return nil
}

// Check reads every page of a finished index, and gives what Damage then would.
func (x *Index) Check(ctx context.Context) error {
	var buffer []byte
	for _, t := range x.tables() {
		for number := range t.Locations {
			if buffer = x.pager.copyPage(t, number, buffer); ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return x.Damage()
}

// HasFile tells whether UseFile was called.
func (x *Index) HasFile() bool { return x.pager.writer != nil }
