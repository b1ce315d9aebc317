// A thread's script that tells how it was loaded.
const { stack } = new Error();
export default () => ({ value: stack });
