/** What was asked cannot be answered, such as a build that was never recorded. The message says what to do. */
export class QuestionError extends Error {}
