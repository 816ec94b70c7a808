package mysql_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"graphgen/core/graphtest"
	"graphgen/core/source"
	"graphgen/core/source/mysql"
	"graphgen/core/source/sourcetest"
	"graphgen/internal/testserver"
)

func TestAddressesInEachFormReachTheServerAndShowNoPassword(t *testing.T) {
	d := newDatabase(t, "CREATE TABLE open (a int); CREATE TABLE part (a int, b int) ENGINE = Aria; CREATE TABLE shut (a int)")
	for _, host := range []string{"127.0.0.1", "localhost"} {
		d.run("GRANT SELECT ON open TO 'a@n'@'" + host + "' IDENTIFIED BY 's3cret/@ #'; GRANT SELECT (a) ON part TO 'a@n'@'" + host + "'")
	}
	host, socket := graphtest.Must(url.Parse(d.url)).Host, d.rows("SELECT @@socket")[0][0].Data
	place, login := host+"/"+d.name, "a%40n:s3cret%2F%40%20%23@"
	for _, address := range []string{
		"mysql://" + login + place, "MariaDB+mariadbconnector://" + login + place + "?ssl-mode=PREFERRED&connect_timeout=5",
		"mysql+pymysql://" + login + "/" + d.name + "?charset=latin1&unix_socket=" + socket,
		"mysql://" + place + "?user=a%40n&password=s3cret%2F%40+%23",
	} {
		s := graphtest.Must(source.Connect(t.Context(), address, mysql.Driver))
		snapshot := sourcetest.Snapshot(t, s)
		names := graphtest.Must(snapshot.Names(t.Context()))
		d.equal(names, []source.Name{{Schema: d.name, Name: "open", Visible: true}, {Schema: d.name, Name: "part", Visible: true}})
		d.equal(len(graphtest.Must(snapshot.Describe(t.Context(), names...))[1].Columns), 1)
		d.equal(len(graphtest.Must(source.Collect(t.Context(), snapshot, "SELECT a FROM `"+d.name+"`.`part`"))), 0)
		_, err := d.count(snapshot, "shut")
		wantFailure(t, err, "Ask for SELECT")
		d.equal(strings.Contains(s.String(), "s3cret"), false)
	}
	for address, words := range map[string]string{
		"a%40n:s3cret@" + place:                        "Check the user name and the password",
		login + host + "/nowhere":                      "Check the database's name",
		login + "/x?unix_socket=" + socket + ".absent": "Check that the server is running",
		login + place + "?ssl_mode=required":           "Turn TLS on",
		login + place + "?ssl_mod=required":            `unknown option "ssl_mod"`,
		login + place + "?ssl_mode=maybe":              "ssl_mode in the MySQL address",
		login + place + "?tls=true&sslmode=disabled":   "ssl_mode two different values",
		place + "?password=x&s3cret":                   "an unknown option",
		"ann:s3cret/x@" + place:                        "percent-encoded",
		host + "/s3cret@" + place:                      "percent-encoded",
		host + "#s3cret@" + place:                      "percent-encoded",
	} {
		_, err := mysql.Open(t.Context(), "mysql://"+address)
		wantFailure(t, err, words)
		d.equal(err != nil && strings.Contains(err.Error(), "s3cret"), false)
	}
	t.Setenv("MYSQL_PWD", "s3cret/@ #")
	d.equal(graphtest.Must(mysql.Open(t.Context(), "mysql://a%40n@"+place)).String(), "mysql://a@n@"+place)
}

func TestAServerThatNeverGreetsIsGivenUpOn(t *testing.T) {
	listener := graphtest.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	defer listener.Close()
	_, err := mysql.Open(t.Context(), "mysql://ann@"+listener.Addr().String()+"?connect_timeout=0.1")
	wantFailure(t, err, "Check that the server is running")
}

// selfSigned writes a certificate for a host that is not the server's, and its key, into one file.
func selfSigned(t *testing.T, folder, name string) string {
	key := graphtest.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, DNSNames: []string{"elsewhere.invalid"}, IsCA: true, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	certificate := graphtest.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	text := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	text = append(text, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: graphtest.Must(x509.MarshalPKCS8PrivateKey(key))})...)
	path := filepath.Join(folder, name+".pem")
	if err := os.WriteFile(path, text, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTLSIsVerifiedAsFarAsTheAddressAsks(t *testing.T) {
	sourcetest.MariaDBURL(t) // which skips the test if no server can be started
	folder := t.TempDir()
	for _, path := range []string{folder, filepath.Dir(folder)} { // the server may run as another user
		if err := os.Chmod(path, 0o755); err != nil {
			t.Fatal(err)
		}
	}
	own, stranger := selfSigned(t, folder, "own"), selfSigned(t, folder, "stranger")
	server := graphtest.Must(testserver.StartMariaDB(t.Context(), "ssl-cert="+own, "ssl-key="+own, "ssl-ca="+own, "require-secure-transport"))
	defer server.Stop()
	for options, words := range map[string]string{
		"": "", "ssl_mode=required": "", "tls=skip-verify": "", "ssl_mode=verify_ca&ssl_ca=" + own: "",
		"ssl_check_hostname=false&ssl_ca=" + own: "", "ssl_cert=" + own: "",

		"ssl_disabled=true": "Access denied", "ssl_ca=" + own: "names another host", "ssl_mode=verify_ca": "ssl_ca",
		"ssl_mode=required&ssl_ca=" + stranger: "unknown authority", "ssl_ca=" + own + ".absent": "cannot read ssl_ca",
	} {
		if _, err := mysql.Open(t.Context(), server.URL("?"+options)); words != "" {
			wantFailure(t, err, words)
		} else if err != nil {
			t.Errorf("%s: %v", options, err)
		}
	}
}
