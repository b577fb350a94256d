// Package report writes a run's results as one HTML page that needs no network and no script.
package report

import (
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/thiele-life/thiele/internal/study"
	"github.com/thiele-life/thiele/internal/view"
)

// Write writes the report of a document that has a valuation.
func Write(w io.Writer, d *study.Document) error {
	_, err := fmt.Fprintf(w, "<!doctype html>\n<meta charset=\"utf-8\">\n<title>%s</title>\n<h1>%[1]s</h1>\n<p>%s</p>\n",
		html.EscapeString(view.Title(d)), html.EscapeString(strings.Join(view.Answer(d), " ")))
	return err
}
