package nodes

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"starhash/internal/paste"
	"starhash/internal/report/render"
)

// MaxFileSize bounds a file of names.
const MaxFileSize = 4 << 20

// File is what was read from a CSV file.
type File struct {
	Entries []Entry
	// Remarks tells of what was passed over or assumed.
	Remarks []string
}

// headingKinds gives what a column holds, by the letters of its heading: names, or addresses of a kind.
var headingKinds = map[string]string{
	"name": "name", "nodename": "name", "node": "name", "label": "name", "hostname": "name",
	"address": "any", "nodeaddress": "any", "gt": "gt", "globaltitle": "gt", "gtaddress": "gt", "prefix": "prefix", "gtprefix": "prefix",
	"pc": "pc", "spc": "pc", "pointcode": "pc", "ip": "ip", "ipaddress": "ip", "ipv": "ip", "ipvaddress": "ip", "arfcn": "arfcn",
}

var (
	notLetters    = regexp.MustCompile(`\PL`)
	separatorLine = regexp.MustCompile(`^"?sep=(.)"?\n`)
)

// row is a line of the file that is neither empty nor a comment.
type row struct {
	line  int
	cells []string
}

// ReadCSV reads names as spreadsheets save them. With headings, the file has a column of names and any number with
// addresses. Without, each row has an address and a name, in either order. A row that cannot be read fails the whole file.
func ReadCSV(raw []byte) (File, error) {
	var file File
	text, err := textOf(raw)
	if err != nil {
		return File{}, err
	}
	separators := []rune{'\t', ';', '|', ','} // the comma comes last, because numbers and names have commas too
	if declared := separatorLine.FindStringSubmatch(text); declared != nil {
		separators, text = []rune(declared[1]), "\n"+text[len(declared[0]):]
	}
	var rows []row
	for _, separator := range separators {
		if split := splitRows(text, separator); rows == nil || usableRows(split) > usableRows(rows) {
			rows = split
		}
	}
	if err := file.readRows(rows); err != nil {
		return File{}, err
	}
	if len(file.Entries) == 0 {
		return File{}, errors.New("the file has no names; each row needs an address and a name, as in: 4915550001,HLR Berlin")
	}
	return file, nil
}

func textOf(raw []byte) (string, error) {
	if bytes.HasPrefix(raw, []byte("PK\x03\x04")) || bytes.HasPrefix(raw, []byte("\xd0\xcf\x11\xe0")) {
		return "", errors.New("this is a spreadsheet’s own file; save it as CSV")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(paste.Text(raw))
	for i, line := range strings.Split(text, "\n") {
		if err := paste.CheckText(line); err != nil {
			return "", fmt.Errorf("line %d: %w, which spreadsheets call “CSV UTF-8”", i+1, err)
		}
	}
	return text, nil
}

func splitRows(text string, separator rune) (rows []row) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for {
		cells, err := reader.Read()
		if err != nil { // with lazy quotes, the end is the only error
			return rows
		}
		line, _ := reader.FieldPos(0)
		for i, cell := range cells {
			if cells[i] = cleanCell(cell); strings.Count(cell, "\n") > 1 || strings.HasSuffix(cell, "\n") {
				cells[i] = cell // kept as it is, so that an open quotation mark is noticed
			}
		}
		if strings.Join(cells, "") != "" && !strings.HasPrefix(cells[0], "# ") {
			rows = append(rows, row{line, cells})
		}
	}
}

func headingKind(cell string) string {
	return headingKinds[strings.ToLower(notLetters.ReplaceAllString(cell, ""))]
}

// resemblesAddress is also true of an address that a spreadsheet has damaged.
func resemblesAddress(cell string) bool {
	_, err := ParseAddress(cell)
	return !errors.Is(err, errNoAddress)
}

// usableRows measures how well a separator fits: it counts those of the first rows in which it sets a heading or an address apart.
func usableRows(rows []row) (count int) {
	for _, r := range rows[:min(len(rows), 50)] {
		if len(r.cells) > 1 && slices.ContainsFunc(r.cells, func(cell string) bool { return headingKind(cell) != "" || resemblesAddress(cell) }) {
			count++
		}
	}
	return count
}

// findColumns returns what each column holds, and the first row of entries.
func (f *File) findColumns(rows []row) (kinds []string, first int, err error) {
	for i, r := range rows {
		kinds = make([]string, len(r.cells))
		for column, cell := range r.cells {
			kinds[column] = headingKind(cell)
		}
		isAddressKind := func(kind string) bool { return kind != "" && kind != "name" }
		if !slices.ContainsFunc(r.cells, resemblesAddress) {
			if slices.Contains(kinds, "name") && slices.ContainsFunc(kinds, isAddressKind) {
				preferNameHeading(kinds, r.cells)
				return kinds, i + 1, nil
			}
			continue
		}
		filled := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" })
		if len(filled) == 1 {
			continue
		} else if len(filled) > 2 {
			return nil, 0, fmt.Errorf("line %d has %d columns, so the file needs headings: “name”, and “address” or any of “global title”, “prefix”, “point code” and “IP”", r.line, len(filled))
		}
		address, name := filled[0], filled[1]
		if !resemblesAddress(address) {
			address, name = name, address
		}
		if resemblesAddress(name) {
			return nil, 0, fmt.Errorf("line %d has two addresses and no name; head the columns “address” and “name” if one of them is a name", r.line)
		}
		clear(kinds)
		kinds[slices.Index(r.cells, name)], kinds[slices.Index(r.cells, address)] = "name", "any"
		if i > 0 {
			f.Remarks = append(f.Remarks, fmt.Sprintf("The lines before line %d have no address, and were taken for headings.", r.line))
		}
		return kinds, i, nil
	}
	return nil, len(rows), nil
}

// preferNameHeading settles on the column headed "name" where another, such as "node", could hold the names too.
func preferNameHeading(kinds, headings []string) {
	if best := slices.IndexFunc(headings, func(heading string) bool { return strings.EqualFold(heading, "name") }); best >= 0 {
		for column, kind := range kinds {
			if kind == "name" && column != best {
				kinds[column] = ""
			}
		}
	}
}

func (f *File) readRows(rows []row) error {
	kinds, first, err := f.findColumns(rows)
	if err != nil {
		return err
	}
	known, incomplete := map[string]string{}, []int{}
	for _, r := range rows[first:] {
		if first > 0 && slices.Equal(r.cells, rows[first-1].cells) { // files that were joined repeat their headings
			continue
		}
		entries, err := readRow(r.cells, kinds)
		if err != nil {
			return fmt.Errorf("line %d: %w", r.line, err)
		} else if entries == nil {
			incomplete = append(incomplete, r.line)
		}
		for _, entry := range entries {
			if earlier := known[entry.Address]; earlier == "" {
				known[entry.Address], f.Entries = entry.Name, append(f.Entries, entry)
			} else if earlier != entry.Name {
				return fmt.Errorf("line %d: %s is named both %q and %q; keep one", r.line, entry.Address, earlier, entry.Name)
			}
		}
	}
	if len(incomplete) > 0 {
		f.Remarks = append(f.Remarks, fmt.Sprintf("Passed over: %s without a name or an address, first at line %d.", render.Count(len(incomplete), "row"), incomplete[0]))
	}
	return nil
}

// readRow returns an entry for each of a row's addresses, or nil if it has no name.
func readRow(cells, kinds []string) (entries []Entry, err error) {
	if slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
		return nil, errors.New("a cell runs over several lines; look for a quotation mark that is not closed")
	}
	if len(cells) > len(kinds) && strings.Join(cells[len(kinds):], "") != "" {
		return nil, errors.New("it has more columns than the first row; put a name that holds the separator in quotation marks")
	}
	cells = append(cells, make([]string, len(kinds))...)
	name, err := parseName(cells[slices.Index(kinds, "name")])
	if err != nil || name == "" {
		return nil, err
	}
	for column, kind := range kinds {
		if kind == "" || kind == "name" || slices.Contains([]string{"", "-", "n/a"}, strings.ToLower(cells[column])) {
			continue
		}
		address, err := parseAddress(cells[column], kind)
		if err != nil {
			return nil, err
		}
		entries = append(entries, Entry{address, name})
	}
	return entries, nil
}

// WriteCSV writes a file that ReadCSV reads, and that a spreadsheet opens without changing it.
func (n *Names) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	rows := render.NewCSV(out, "address", "name")
	for _, entry := range n.Entries() {
		if err := rows.Row(entry.Address, entry.Name); err != nil {
			return err
		}
	}
	return out.Flush()
}
