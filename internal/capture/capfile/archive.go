package capfile

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// ArchiveError refuses an archive that is encrypted or nested, or more files than the limits allow.
type ArchiveError struct{ text string }

func (e *ArchiveError) Error() string { return e.text }

func refuseArchive(format string, args ...any) error {
	return &ArchiveError{fmt.Sprintf(format, args...)}
}

var errTooManyMembers = refuseArchive("there are more files than the limit of %d; merge them first with mergecap", MaxMembers)

func isTar(head []byte) bool {
	return hasMagic(head, 257, "ustar\x00") || hasMagic(head, 257, "ustar  \x00")
}

// isZip looks for the header of the first entry, or for the end record with which an empty archive begins.
func isZip(head []byte) bool {
	return hasMagic(head, 0, "PK\x03\x04") || hasMagic(head, 0, "PK\x05\x06")
}

// isMacMetadata tells the files that macOS adds to archives without showing them.
func isMacMetadata(name string) bool {
	return strings.HasPrefix(path.Base(name), "._") || path.Base(name) == ".DS_Store"
}

// documentExtensions are those of documents that are zip archives by content.
var documentExtensions = []string{".docx", ".xlsx", ".xlsm", ".pptx", ".vsdx", ".odt", ".ods", ".odp", ".odg", ".pages", ".numbers"}

// addEntry adds one file of an archive. The file may be compressed.
func (m *merger) addEntry(archive, entry string, r io.Reader) error {
	if isMacMetadata(entry) {
		return nil
	}
	name := entryName(archive, entry)
	file, err := openFile(m.entryBytes.limit(r))
	switch {
	case err != nil:
	case !file.isArchive():
		err = m.spool(name, file)
	case slices.Contains(documentExtensions, strings.ToLower(path.Ext(entry))):
		err = &NotCaptureError{seems: "an office document"}
	default:
		err = refuseArchive("%s is an archive inside an archive; unpack the outer one first", quoteName(name))
	}
	return m.skipIfNoCapture(name, err)
}

func entryName(archive, entry string) string {
	if archive == "" {
		return entry
	}
	return archive + "/" + entry
}

// addTar keeps the files that come before any damage.
func (m *merger) addTar(name string, r io.Reader) error {
	source := &errorRecorder{Reader: r}
	err := m.addTarEntries(name, source)
	if errors.Is(err, io.EOF) {
		// A compressed archive has its checksum at the very end.
		_, err = io.Copy(io.Discard, source)
	}
	if isCutOrDamaged(err) {
		m.warnings.add("%s is cut off or damaged (%v); the files before that were kept", quoteName(name), err)
		return nil
	}
	return err
}

func (m *merger) addTarEntries(name string, source *errorRecorder) error {
	archive := tar.NewReader(source)
	for {
		header, err := archive.Next()
		if err != nil {
			return source.classify(err)
		}
		if m.entries++; m.entries > MaxMembers {
			return errTooManyMembers
		}
		switch header.Typeflag {
		case tar.TypeReg, tar.TypeGNUSparse:
			err = m.addEntry(name, header.Name, &decoderReader{archive, source})
		case tar.TypeLink, tar.TypeSymlink:
			err = m.skipIfNoCapture(entryName(name, header.Name), &NotCaptureError{seems: "a link"})
		}
		if err != nil {
			return err
		}
	}
}

// addZip copies the archive to a temporary file first, because its directory is at the end.
func (m *merger) addZip(name string, r io.Reader) error {
	temp, err := NewTempFile(m.options.TempDir)
	if err != nil {
		return err
	}
	defer temp.Close()
	size, err := io.Copy(temp, r)
	if err != nil && !isCutOrDamaged(err) {
		return err
	}
	entries, err := readZipDirectory(temp, size)
	if err != nil {
		return err
	}
	if m.entries += len(entries); m.entries > MaxMembers {
		return errTooManyMembers
	}
	// The directory states every size, so most bombs are refused before any is unpacked.
	room := uint64(m.entryBytes.max)
	for _, entry := range entries {
		if entry.UncompressedSize64 > room {
			return &TooLargeError{m.entryBytes.max}
		}
		room -= entry.UncompressedSize64
	}
	for _, entry := range entries {
		if err := m.addZipEntry(name, entry); err != nil {
			return err
		}
	}
	return nil
}

func (m *merger) addZipEntry(archive string, entry *zip.File) error {
	const encryptedFlag = 1
	name := entryName(archive, entry.Name)
	if entry.FileInfo().IsDir() {
		return nil
	}
	if entry.Flags&encryptedFlag != 0 {
		return refuseArchive("%s is encrypted; unpack the archive with its password first", quoteName(name))
	}
	content, err := entry.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return refuseArchive("%s is compressed by zip method %d, which is not supported; unpack the archive first", quoteName(name), entry.Method)
	}
	if err != nil {
		return m.skipIfNoCapture(name, &NotCaptureError{seems: "damaged"})
	}
	defer content.Close()
	return m.addEntry(archive, entry.Name, &decoderReader{content, new(errorRecorder)})
}

// zipMethods holds the methods beyond store and deflate, by their numbers in APPNOTE.TXT 4.4.5.
var zipMethods = map[uint16]*compression{12: bzip2Compression, 93: zstdCompression, 95: xzCompression}

func readZipDirectory(file io.ReaderAt, size int64) ([]*zip.File, error) {
	// Package zip holds the whole directory in memory, however many entries it has.
	const maxDirectorySize = MaxMembers * 1024
	limited := &limitedReaderAt{file, maxDirectorySize}
	archive, err := zip.NewReader(limited, size)
	if limited.remaining < 0 {
		return nil, errTooManyMembers
	}
	if err != nil {
		return nil, &NotCaptureError{seems: "a ZIP archive that is cut off or damaged"}
	}
	limited.remaining = 1 << 62
	for method, c := range zipMethods {
		archive.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser { return io.NopCloser(c.reader(r)) })
	}
	return archive.File, nil
}

// limitedReaderAt fails once a number of bytes has been read.
type limitedReaderAt struct {
	file      io.ReaderAt
	remaining int64
}

func (r *limitedReaderAt) ReadAt(b []byte, offset int64) (int, error) {
	if r.remaining -= int64(len(b)); r.remaining < 0 {
		return 0, errTooManyMembers
	}
	return r.file.ReadAt(b, offset)
}
