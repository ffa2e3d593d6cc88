package paste

import (
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"
)

var (
	dumpLine = regexp.MustCompile(`^[\s>]*(?:0x)?([[:xdigit:]]{4,8})(:?)(?:(\s+)(.*))?$`)
	// hexColumn matches groups of one or two bytes, and the wider gap that some tools leave after eight bytes.
	hexColumn = regexp.MustCompile(`^(?:(?:[[:xdigit:]]{2} ){8} (?:[[:xdigit:]]{2}(?: |$)){1,8}|(?:(?:[[:xdigit:]]{2}){1,2}(?: |$))+)`)
	spaces    = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\ufeff", "", "\u200b", "")
)

func parseDumpLine(line string) (offset int, data []byte, ok bool) {
	parts := dumpLine.FindStringSubmatch(strings.TrimRight(spaces.Replace(line), " \t"))
	if parts == nil {
		return 0, nil, false
	}
	position, _ := strconv.ParseUint(parts[1], 16, 32)
	column := hexColumn.FindString(parts[4])
	data, _ = hex.DecodeString(strings.ReplaceAll(column, " ", ""))
	// Without a colon or a wide gap, "0000 1234" is just hex in groups.
	isGrouped := parts[2] == "" && len(parts[3]) == 1 && len(column) > 2 && column[2] != ' '
	isEnd := parts[4] == "" && position > 0 && strings.HasPrefix(parts[1], "000") // hexdump closes with the length
	return int(position), data, !isGrouped && (len(data) > 0 || isEnd)
}

// dump reads lines that begin with offsets. A line's text column may look like hex, so the next offset decides where its bytes end.
func dump(lines []string) (data []byte, ok bool) {
	for _, line := range lines {
		offset, row, isDump := parseDumpLine(line)
		switch {
		case !isDump && (strings.TrimSpace(line) == "" || data == nil && !isHexLine(line)):
			continue // tcpdump prints a summary first
		case !isDump || offset > len(data) || (data == nil) != (offset == 0):
			return nil, false
		}
		data = append(data[:offset], row...)
	}
	return data, len(data) > 0
}

func isHexLine(line string) bool {
	_, err := appendLine(nil, line)
	return err == nil
}
