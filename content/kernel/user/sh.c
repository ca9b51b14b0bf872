// The shell. With the name of a file, it runs the lines of that file.
//
//   line     = pipeline, then more of them after ; or &
//   pipeline = command, then more of them after |
//   command  = words, mixed with < file, > file and >> file
//
// Quotes, ' or ", keep a word together, and # begins a comment.

#include "../param.h"
#include "user.h"

enum { END = 0, WORD = 'w', APPEND = 'a' }; // or the operator's own character

struct token {
  int kind;
  char *text;
};

static struct token tokens[LINE_SIZE];
static char words[2 * LINE_SIZE];

static int one_of(int c, const char *set)
{
  while (*set && *set != c)
    set++;
  return *set != 0;
}

// Copies a word without its quotes. Gives what follows, or 0 if one is open.
static char *scan_word(char *s, char *word)
{
  int quote = 0;
  for (; *s && (quote || !one_of(*s, " \t\r\n|&;<>")); s++) {
    if (*s == quote)
      quote = 0;
    else if (!quote && one_of(*s, "'\""))
      quote = *s;
    else
      *word++ = *s;
  }
  *word = 0;
  return quote ? 0 : s;
}

// Fills tokens. This and check give a complaint, or 0 if they have none.
static const char *scan(char *s)
{
  struct token *t = tokens;
  char *word = words;
  while (*s && *s != '#') {
    if (one_of(*s, " \t\r\n")) {
      s++;
    } else if (s[0] == '>' && s[1] == '>') {
      t++->kind = APPEND;
      s += 2;
    } else if (one_of(*s, "|&;<>")) {
      t++->kind = *s++;
    } else {
      if (!(s = scan_word(s, word)))
        return "a quote is not closed";
      *t++ = (struct token){WORD, word};
      word += strlen(word) + 1;
    }
  }
  t->kind = END;
  return 0;
}

static int is_redirection(struct token *t)
{
  return t->kind == '<' || t->kind == '>' || t->kind == APPEND;
}

static int in_command(struct token *t)
{
  return t->kind == WORD || is_redirection(t);
}

static const char *check(void)
{
  int count = 0; // words of the current command
  for (struct token *t = tokens; t->kind != END; t++) {
    if (is_redirection(t)) {
      if ((++t)->kind != WORD)
        return "a file name must follow < and >";
    } else if (t->kind == WORD) {
      if (++count > MAXARG)
        return "too many arguments";
    } else {
      if (count == 0 || (t->kind == '|' && !in_command(t + 1)))
        return "a command is missing";
      count = 0;
    }
  }
  return 0;
}

// Makes target the same file as fd. dup picks the lowest free descriptor.
static void move_fd(int fd, int target)
{
  if (fd == target)
    return;
  close(target);
  dup(fd);
  close(fd);
}

static void redirect(int kind, const char *name)
{
  int flags = O_WRONLY | O_CREATE | (kind == APPEND ? O_APPEND : O_TRUNC);
  int fd = open(name, kind == '<' ? O_RDONLY : flags);
  if (fd < 0) {
    fprintf(2, "sh: cannot open %s\n", name);
    exit(1);
  }
  move_fd(fd, kind == '<' ? 0 : 1);
}

// In a child: becomes the command that starts at t.
static NORETURN void become(struct token *t)
{
  char *argv[MAXARG + 1];
  int argc = 0;
  for (; in_command(t); t++) {
    if (t->kind == WORD) {
      argv[argc++] = t->text;
    } else {
      redirect(t->kind, t[1].text);
      t++;
    }
  }
  argv[argc] = 0;
  if (argc == 0)
    exit(0);
  exec(argv[0], argv);
  fprintf(2, "sh: cannot run %s\n", argv[0]);
  exit(127);
}

static int spawn(void)
{
  int pid = fork();
  if (pid < 0)
    fprintf(2, "sh: no room for another process\n");
  return pid;
}

// Starts a child for each command, with a pipe from each to the next.
static void start_pipeline(struct token *t)
{
  for (int input = 0, more = 1; more; t++) {
    struct token *command = t;
    while (in_command(t))
      t++;
    int ends[2] = {-1, 1};
    more = t->kind == '|';
    if (more && pipe(ends) < 0) {
      fprintf(2, "sh: no room for another pipe\n");
      close(input ? input : -1);
      return;
    }

    int pid = spawn();
    if (pid == 0) {
      close(ends[0]);
      move_fd(input, 0);
      move_fd(ends[1], 1);
      become(command);
    }
    if (input != 0)
      close(input);
    if (more)
      close(ends[1]);
    input = ends[0];
  }
}

static void run(void)
{
  for (struct token *t = tokens; t->kind != END;) {
    struct token *pipeline = t;
    while (in_command(t) || t->kind == '|')
      t++;

    // A background job is started by a child that exits at once. That leaves
    // the job to init, so all of our own children are in the foreground.
    if (t->kind != '&') {
      start_pipeline(pipeline);
    } else if (spawn() == 0) {
      start_pipeline(pipeline);
      exit(0);
    }
    while (wait(0) >= 0)
      ;
    if (t->kind != END)
      t++;
  }
}

static int too_long(const char *line, int length)
{
  return length == LINE_SIZE - 1 && line[length - 1] != '\n';
}

static int interactive;

static int interpret(int fd)
{
  static struct reader in;
  static char line[LINE_SIZE];
  in = (struct reader){.fd = fd};
  for (;;) {
    if (interactive)
      write(2, "$ ", 2);
    int length = readline(&in, line);
    if (length == 0)
      return 0;

    const char *complaint = 0;
    for (; too_long(line, length); length = readline(&in, line))
      complaint = "the line is too long";
    if (complaint || (complaint = scan(line)) || (complaint = check()))
      fprintf(2, "sh: %s\n", complaint);
    else
      run();
  }
}

int main(int argc, char **argv)
{
  interactive = argc < 2;
  return each_input("sh", argv + 1, interpret);
}
