/* The other side of rules_test.go: the same work for CLIPS, through its C API.
 * Usage: clips FACTS KINDS UPDATES. It prints what playRules does. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <clips/clips.h>

enum { RULES = 10, LOOKS = 4 };

static void *env, *sensor_template, *limit_template, *alarm_templates[RULES];
static uint64_t state = 1;

static long draw(long below) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (long)((state >> 33) % (uint64_t)below);
}

static void build(const char *construct) {
  if (!EnvBuild(env, construct)) exit(1);
}

/* Slots are filled by position, which spares looking up their names. */
static void *assert_fact(void *template, int count, const long *values) {
  struct fact *fact = EnvCreateFact(env, template);
  for (int i = 0; i < count; i++) {
    fact->theProposition.theFields[i].type = INTEGER;
    fact->theProposition.theFields[i].value = EnvAddLong(env, values[i]);
  }
  return EnvAssert(env, fact);
}

static void define(long kinds) {
  char text[400];
  build("(deftemplate sensor (slot id) (slot kind) (slot value))");
  build("(deftemplate limit (slot id) (slot value))");
  sensor_template = EnvFindDeftemplate(env, "sensor");
  limit_template = EnvFindDeftemplate(env, "limit");
  for (int k = 0; k < RULES; k++) {
    sprintf(text, "(deftemplate alarm%d (slot id))", k);
    build(text);
    sprintf(text, "alarm%d", k);
    alarm_templates[k] = EnvFindDeftemplate(env, text);
    /* The stable pattern comes first, and the join is hashed on the id. */
    sprintf(text,
            "(defrule rule%d (logical (limit (id ?s) (value ?l))"
            " (sensor (id ?s) (kind %ld) (value ?v&:(> ?v (+ ?l %d)))))"
            " => (assert (alarm%d (id ?s))))",
            k, k % kinds, k, k);
    build(text);
  }
}

static uint64_t checksum(void) {
  uint64_t sum = 0;
  for (int k = 0; k < RULES; k++)
    for (struct fact *f = NULL; (f = EnvGetNextFactInTemplate(env, alarm_templates[k], f));) {
      uint64_t n = (uint64_t)ValueToLong(f->theProposition.theFields[0].value) * RULES + k + 1;
      sum += n * n;
    }
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  long sensors = atol(argv[1]) / 2, kinds = atol(argv[2]), updates = atol(argv[3]);
  void **facts = calloc(sensors, sizeof *facts);
  env = CreateEnvironment();
  EnvSetFactDuplication(env, TRUE); /* none can arise, so looking for them is waste */
  define(kinds);
  EnvReset(env);
  for (long id = 0; id < sensors; id++) {
    assert_fact(limit_template, 2, (long[]){id, 40 + draw(20)});
    facts[id] = assert_fact(sensor_template, 3, (long[]){id, id % kinds, draw(100)});
    EnvRun(env, -1);
  }
  clock_t spent = 0;
  uint64_t answers = 0;
  for (int look = 0; look < LOOKS; look++) {
    clock_t began = clock();
    for (long i = 0; i < updates / LOOKS; i++) {
      long id = draw(sensors);
      EnvRetract(env, facts[id]);
      facts[id] = assert_fact(sensor_template, 3, (long[]){id, id % kinds, draw(100)});
      EnvRun(env, -1);
    }
    spent += clock() - began;
    answers = answers * 31 + checksum();
  }
  printf("%llu %f\n", (unsigned long long)answers, 1e9 * spent / CLOCKS_PER_SEC / updates);
  fflush(stdout);
  getchar(); /* stays for its memory to be read */
  return 0;
}
