package capfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// member is one capture of a merge.
type member struct {
	name    string
	content *io.SectionReader
	// end is what follows the content: io.EOF, or the damage that stopped its unpacking.
	end error
	// next is the member's next packet. Before the member is opened, only its Time is set.
	next   Packet
	reader *Sorter
	// rank orders members whose next packets have the same time.
	rank int
}

// open reads the member from its start up to its first packet.
func (m *member) open() (err error) {
	// Hundreds of members may be open at once, so each gets a smaller share of memory than a lone file.
	const maxMemberInterfaces = 1024
	size := m.content.Size()
	content := io.MultiReader(io.NewSectionReader(m.content, 0, size), failingReader{m.end})
	in := bufio.NewReaderSize(content, int(min(size+leastBuffer, bufferSize)))
	reader, err := newPlainReader(in, maxMemberInterfaces)
	if err != nil {
		return err
	}
	// Many members can be open at once, so each may hold little.
	m.reader = NewSorter(reader, SortLimits{Bytes: 1 << 20})
	return m.advance()
}

func (m *member) advance() error {
	_, err := m.reader.Next(&m.next)
	return err
}

// quoteName makes a file's name fit for a message, whatever bytes it has.
func quoteName(name string) string {
	const maxLength = 200
	if name == "" {
		return "the archive"
	}
	if len(name) > maxLength {
		name = "…" + name[len(name)-maxLength:]
	}
	return strconv.Quote(name)
}

func (m *merger) addAll(next func() (string, io.Reader, error)) error {
	for count := 1; ; count++ {
		name, r, err := next()
		switch {
		case err == io.EOF: //nolint:errorlint // a form that breaks off gives an error that wraps io.EOF
			return nil
		case err != nil:
			return inputError(err)
		case count > MaxMembers:
			return errTooManyMembers
		case name == "":
			name = fmt.Sprint("file ", count)
		}
		if err := m.skipIfNoCapture(name, m.addInput(name, r)); err != nil {
			return err
		}
	}
}

// errInputBroke replaces the errors that would pass for the end of a capture, or for a file that was saved incomplete.
var errInputBroke = errors.New("the input broke off before all files had arrived")

func inputError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errInputBroke
	}
	return err
}

// inputReader passes its reader's failures through inputError.
type inputReader struct{ io.Reader }

func (r inputReader) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	if err != io.EOF { //nolint:errorlint // only a bare io.EOF is a clean end
		err = inputError(err)
	}
	return n, err
}

// skipIfNoCapture turns a *NotCaptureError into a warning, and returns any other error.
func (m *merger) skipIfNoCapture(name string, err error) error {
	refusal, ok := errors.AsType[*NotCaptureError](err)
	if !ok {
		return err
	}
	if m.skipped++; m.skipped == 1 {
		m.firstSkipped = fmt.Sprintf("%s is %s", quoteName(name), refusal.seems)
	}
	m.warnings.add("skipped %s, which seems to be %s", quoteName(name), refusal.seems)
	return nil
}

func (m *merger) addInput(name string, r io.Reader) error {
	if file, ok := PlainFile(r); ok {
		size, err := r.(io.Seeker).Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		return m.addMember(&member{name: name, content: io.NewSectionReader(file, 0, size), end: io.EOF})
	}
	file, err := openFile(inputReader{r})
	if err != nil {
		return err
	}
	return m.addOpened(name, file)
}

func (m *merger) addOpened(name string, file *openedFile) error {
	switch {
	case !file.isArchive():
		return m.spool(name, file)
	case isTar(file.head):
		return m.addTar(name, m.inputBytes.limit(file.content))
	}
	return m.addZip(name, m.inputBytes.limit(file.content))
}

// spool copies a capture to the end of the temporary file, so that it can be read in turns with the others.
func (m *merger) spool(name string, file *openedFile) (err error) {
	if formatOf(file.head) == "" {
		return notCapture(file.head)
	}
	if m.temp == nil {
		if m.temp, err = NewTempFile(m.options.TempDir); err != nil {
			return err
		}
	}
	start := m.spooledBytes.used
	size, end := io.Copy(m.temp, m.spooledBytes.limit(file.content))
	if end == nil {
		end = io.EOF
	} else if !isCutOrDamaged(end) {
		return end
	}
	return m.addMember(&member{name: name, content: io.NewSectionReader(m.temp, start, size), end: end})
}

// addMember notes the time of a capture's first packet, and closes it again until the merge gets there.
func (m *merger) addMember(added *member) error {
	err := added.open()
	if added.reader != nil {
		m.captures++
	}
	if err != nil {
		return m.memberEnded(added, err)
	}
	added.reader, added.next = nil, Packet{Time: added.next.Time}
	m.waiting = append(m.waiting, added)
	return nil
}

// memberEnded handles the error that follows a member's last packet.
func (m *merger) memberEnded(ended *member, err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case IsDamage(err):
		m.warnings.add("%s: %v", quoteName(ended.name), err)
		return nil
	}
	return err
}
