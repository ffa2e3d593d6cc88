package pages

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/web"
)

// maxColumns bounds the fields that are added to the list of frames. columns.css has a rule for each count.
const maxColumns = 8

// requestedColumns returns the fields that the address asks for as columns, and a notice for each that cannot be shown.
func requestedColumns(r *http.Request, c collection.Capture) (fields []string, notices []web.Notice) {
	for name := range strings.FieldsFuncSeq(r.URL.Query().Get("columns"), func(r rune) bool { return r == ',' || r == ' ' }) {
		if slices.Contains(fields, name) {
			continue
		}
		if len(fields)+len(notices) == maxColumns {
			return fields, append(notices, web.Notice{Text: fmt.Sprintf("At most %d columns can be added; remove one first.", maxColumns)})
		}
		_, err := c.Columns(name)
		if unknown, failed := errors.AsType[*dissect.FilterError](err); failed {
			notices = append(notices, web.Notice{Text: "A column is left out: " + strings.TrimSuffix(unknown.Message, ".")})
		} else {
			fields = append(fields, name)
		}
	}
	return fields, notices
}
