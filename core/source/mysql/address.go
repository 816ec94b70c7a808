package mysql

import (
	"cmp"
	"maps"
	"net"
	"net/url"
	"os"
	"os/user"
	"slices"
	"strconv"
	"strings"
	"time"

	client "github.com/go-sql-driver/mysql"

	"graphgen/core/fault"
)

const connectTimeout = 10 * time.Second

// address is a URL that has been read.
type address struct {
	config *client.Config
	label  string // without the password
}

// optionNames are the options that a URL can have. The values are other clients' names for them.
var optionNames = map[string][]string{
	"user": nil, "password": {"passwd"}, "unix_socket": {"socket"}, "connect_timeout": {"connection_timeout"},
	"ssl_mode": {"sslmode", "tls", "ssl"}, "ssl_ca": nil, "ssl_cert": nil, "ssl_key": nil,
	"ssl_disabled": nil, "ssl_verify_cert": nil, "ssl_verify_identity": {"ssl_check_hostname"}, "allow_cleartext_passwords": nil,
}

// ignoredOptions tell other clients how to convert values or load files, which changes nothing here.
var ignoredOptions = []string{"charset", "collation", "use_unicode", "binary_prefix", "autocommit", "local_infile", "use_pure"}

// parseAddress never quotes a URL that it cannot read, since any piece of that may be a piece of the password.
func parseAddress(text string) (*address, error) {
	unreadable := fault.New(fault.Source, "cannot read the MySQL address. Write it as mysql://user:password@host:3306/database, "+
		"with any special characters in the password percent-encoded")
	scheme := urlScheme.FindStringSubmatch(text)
	if scheme == nil {
		return nil, unreadable
	}
	u, err := url.Parse("mysql://" + text[len(scheme[0]):])
	if err != nil || u.Fragment != "" || strings.Contains(u.EscapedPath()+u.RawQuery, "@") {
		return nil, unreadable
	}
	given, err := url.ParseQuery(u.RawQuery)
	if err != nil {
		return nil, unreadable
	}
	options, err := readOptions(given)
	if err != nil {
		return nil, err
	}
	config, err := configure(u, options)
	if err != nil {
		return nil, err
	}
	label := strings.ToLower(scheme[1]) + "://" + config.User + "@" + config.Addr + "/" + config.DBName
	if config.Net == "unix" {
		label = strings.ToLower(scheme[1]) + "://" + config.User + "@/" + config.DBName + "?unix_socket=" + config.Addr
	}
	return &address{config: config, label: label}, nil
}

// readOptions refuses what it does not know, and an option that contradicts itself under any of its names, because either
// could leave a connection unverified.
func readOptions(given url.Values) (map[string]string, error) {
	options := map[string]string{}
	for written := range given {
		name := strings.ReplaceAll(strings.ToLower(written), "-", "_")
		for known, others := range optionNames {
			if slices.Contains(others, name) {
				name = known
			}
		}
		if _, known := optionNames[name]; !known && !slices.Contains(ignoredOptions, name) {
			shown := "an unknown option"
			if !given.Has("password") && !given.Has("passwd") { // or this may be what follows an & in the password
				shown = "the unknown option " + strconv.Quote(written)
			}
			return nil, fault.New(fault.Source, "the MySQL address has %s. The options are %s",
				shown, strings.Join(slices.Sorted(maps.Keys(optionNames)), ", "))
		}
		for _, value := range given[written] {
			if earlier, isRepeated := options[name]; isRepeated && earlier != value {
				return nil, fault.New(fault.Source, "the MySQL address gives %s two different values. Keep one", name)
			}
			options[name] = value
		}
	}
	return options, nil
}

func configure(u *url.URL, options map[string]string) (config *client.Config, err error) {
	config = client.NewConfig()
	host := cmp.Or(u.Hostname(), "localhost")
	config.Net, config.Addr = "tcp", net.JoinHostPort(host, cmp.Or(u.Port(), "3306"))
	if socket := options["unix_socket"]; socket != "" {
		config.Net, config.Addr = "unix", socket
	}
	password, _ := u.User.Password()
	config.Passwd = cmp.Or(password, options["password"], os.Getenv("MYSQL_PWD"))
	config.User = cmp.Or(u.User.Username(), options["user"])
	if config.User == "" {
		if current, err := user.Current(); err == nil {
			config.User = current.Username
		}
	}
	config.DBName = strings.TrimPrefix(u.Path, "/")
	config.Timeout = connectTimeout
	if text, ok := options["connect_timeout"]; ok {
		if config.Timeout, err = time.ParseDuration(text + "s"); err != nil || config.Timeout <= 0 {
			return nil, fault.New(fault.Source, "connect_timeout in the MySQL address must be a positive number of seconds")
		}
	}
	config.Logger = &client.NopLogger{}
	config.ParseTime = true
	if err := config.Apply(client.TinyInt1IsBool(false)); err != nil {
		return nil, err
	}
	return config, secure(config, host, options)
}
