#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>
#include <Rinternals.h>
#include <stdbool.h>

void R_init_clustrust_extendr(DllInfo *dll);

/* Defined in session.rs. */
bool clustrust_prepare(void);

void R_init_clustrust(DllInfo *dll) {
  if (!clustrust_prepare()) {
    Rf_error("There is too little memory to load clustrust.");
  }
  R_init_clustrust_extendr(dll);
}

struct guarded {
  SEXP call;
  SEXP result;
};

static SEXP evaluate(void *call) {
  R_CheckUserInterrupt();
  return Rf_eval((SEXP)call, R_BaseEnv);
}

static SEXP return_condition(SEXP condition, void *unused) {
  (void)unused;
  return condition;
}

static void evaluate_catching(void *data) {
  struct guarded *job = data;
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar("error"));
  SET_STRING_ELT(classes, 1, Rf_mkChar("interrupt"));
  job->result = R_tryCatch(evaluate, job->call, classes, return_condition, NULL, NULL, NULL);
  UNPROTECT(1);
}

/* Checks for Ctrl-C and evaluates `call`, without ever jumping over the Rust frames above. Returns
 * the value, the error or interrupt that stopped it, or a null pointer after any other jump. */
SEXP clustrust_guarded_eval(SEXP call) {
  struct guarded job = {call, NULL};
  return R_ToplevelExec(evaluate_catching, &job) ? job.result : NULL;
}
