package render

import (
	"bufio"
	"strings"
	"testing"
)

func TestCSVCellsStayWhatTheyAre(t *testing.T) {
	t.Parallel()
	var file strings.Builder
	out := bufio.NewWriter(&file)
	err := NewCSV(out, "h").Row("=1+1", "+4930123", " @x", "-2+3", "001010000000101", "4915550101234", "12e45678", "951.10", "951", "0.8", "*100#", "a,\"b\"\nc")
	want := "\ufeffh\n'=1+1,'+4930123,' @x,'-2+3,'001010000000101,'4915550101234,'12e45678,'951.10,951,0.8,*100#,\"a,\"\"b\"\"\nc\"\n"
	if out.Flush() != nil || err != nil || file.String() != want {
		t.Errorf("got  %q\nwant %q", file.String(), want)
	}
}
