import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.*;
import org.apache.hadoop.mapreduce.*;
import org.apache.hadoop.mapreduce.lib.input.FileInputFormat;
import org.apache.hadoop.mapreduce.lib.map.TokenCounterMapper;
import org.apache.hadoop.mapreduce.lib.output.*;

/** Counts words, into a partition for each first letter. */
public class CountWords extends Reducer<Text, IntWritable, Text, IntWritable> {
  private MultipleOutputs<Text, IntWritable> partitions;

  @Override
  protected void setup(Context context) {
    partitions = new MultipleOutputs<>(context);
  }

  @Override
  protected void reduce(Text word, Iterable<IntWritable> ones, Context context) throws IOException, InterruptedException {
    int count = 0;
    for (IntWritable one : ones) count += one.get();
    partitions.write(word, new IntWritable(count), "letter=" + word.toString().charAt(0) + "/part");
  }

  @Override
  protected void cleanup(Context context) throws IOException, InterruptedException {
    partitions.close();
  }

  public static void main(String[] arguments) throws Exception {
    Job job = Job.getInstance();
    job.setMapperClass(TokenCounterMapper.class);
    job.setReducerClass(CountWords.class);
    job.setOutputKeyClass(Text.class);
    job.setOutputValueClass(IntWritable.class);
    LazyOutputFormat.setOutputFormatClass(job, TextOutputFormat.class);
    FileInputFormat.addInputPath(job, new Path(arguments[0]));
    FileOutputFormat.setOutputPath(job, new Path(arguments[1]));
    System.exit(job.waitForCompletion(true) ? 0 : 1);
  }
}
